/* Why one variant beats another. */
#ifndef SL_ANALYSIS_EXPLAIN_EXPLAIN_H
#define SL_ANALYSIS_EXPLAIN_EXPLAIN_H

#include "analysis/run/grid.h"
#include "analysis/stats/statistics.h"

/* Races two KERNELs, counts them with the model and the chosen source, and finds their hot loops.
 * Gives what sl_run_rows does, and "explanations": for each workload, what sl_explain_rows gives
 * and "loops": [two from sl_session_hot_loop]. Sets *failed if a kernel was wrong or crashed. */
json_t *sl_explain(const char *const *argv, const char *const *kernels,
                   sl_workload_request workloads, const sl_measure_request *measure, bool *failed,
                   GError **error);

#endif
