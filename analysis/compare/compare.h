/* What changed between two sets of results, beyond what the machine can account for. */
#ifndef SL_ANALYSIS_COMPARE_COMPARE_H
#define SL_ANALYSIS_COMPARE_COMPARE_H

#include "bench/results/results.h"

/* `before` and `after` hold sl_run; `threshold` is a share, such as 0.05. With no cell in common
 * it fails, naming how the workloads differ.
 *
 * {"threshold", "regressions", "unmatched" (cells), "machine_changed", "machine" (how, or null),
 *  "changes": [{"old", "new" (labels), "workload", "old_ns", "new_ns", "ratio" (new over old),
 *               "verdict": "same", "faster", "slower", "machine" or "failed", "regression"}]} */
json_t *sl_compare(const GPtrArray *before, const GPtrArray *after, double threshold,
                   GError **error);

#endif
