/* Address traces: of a kernel's model build, with what follows from it; and of its timed code. */
#ifndef SL_BENCH_COUNTING_TRACE_H
#define SL_BENCH_COUNTING_TRACE_H

#include "bench/counting/traced_cell.h"
#include "counters/traced/trace_writer.h"

typedef enum { SL_TRACE_ADDRESSES, SL_TRACE_REUSE, SL_TRACE_CURVE } sl_trace_kind;

/* Checks the unbuilt `variant` on each of `workloads` (of sl_workload, which differ in pattern
 * length alone), then streams one table to the descriptor `output`, as CSV or a JSON array. */
bool sl_trace(sl_session *session, sl_variant *variant, const GPtrArray *workloads,
              sl_trace_kind kind, bool json, int output, GError **error);

/* Streams the accesses that `traced` counts to the descriptor `output`, and says what it counted.
 */
bool sl_export_trace(const sl_traced_cell *traced, sl_trace_format format, int output,
                     GError **error);

#endif
