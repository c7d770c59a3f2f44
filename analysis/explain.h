/* Why one variant beats another. */
#ifndef SL_EXPLAIN_H
#define SL_EXPLAIN_H

#include "analysis/statistics.h"
#include "bench/grid.h"

/* Races two KERNELs, counts them with the model and the chosen source, and finds their hot loops.
 * Gives what sl_run_rows does, and "explanations": for each workload, what sl_explain_rows gives
 * and "loops": [two from sl_session_hot_loop]. Sets *failed if a kernel was wrong or crashed. */
json_t *sl_explain(const char *const *argv, const char *const *kernels,
                   sl_workload_request workloads, const sl_measure_request *measure, bool *failed,
                   GError **error);

/* From two rows of one workload, and the time of the second over that of the first:
 * {"workload", "variants": [label, label], "winner" (a label or null), "speedup" (of the winner,
 *  or else of the first), "sentences": [text], "notes": [text],
 *  "table": [{"figure", "source", "values": [number or null, likewise]}]} */
json_t *sl_explain_rows(const json_t *first, const json_t *second, sl_estimate ratio);

#endif
