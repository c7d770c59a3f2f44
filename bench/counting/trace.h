/* The address trace of a kernel's model build, and what follows from it. */
#ifndef SL_BENCH_COUNTING_TRACE_H
#define SL_BENCH_COUNTING_TRACE_H

#include "bench/session/session.h"

typedef enum { SL_TRACE_ADDRESSES, SL_TRACE_REUSE, SL_TRACE_CURVE } sl_trace_kind;

/* Checks the unbuilt `variant` on each of `workloads` (of sl_workload, which differ in pattern
 * length alone), then streams one table to the descriptor `output`, as CSV or a JSON array. */
bool sl_trace(sl_session *session, sl_variant *variant, const GPtrArray *workloads,
              sl_trace_kind kind, bool json, int output, GError **error);

#endif
