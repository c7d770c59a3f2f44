/* A run's cells as ranked rows: what --json prints, and what every report is drawn from. */
#ifndef SL_ANALYSIS_RESULTS_ROWS_H
#define SL_ANALYSIS_RESULTS_ROWS_H

#include "analysis/stats/statistics.h"
#include "bench/results/results.h"

/* {"machine", "rows": [ROW], "command", "command_line", "started", "version", "finished",
 *  "baseline", "noise": {"noisy", "spread", "preempted", "drift", "message"}, "floor_ns"}
 *
 * Rows come by workload, fastest first. A ROW is its variant's description with the documented
 * keys, and: "id", "workload_id", "rounds", "same_as" (an id or null), "details",
 * "speedup" ({"value", "low", "high"} over the baseline kernel, or null) and "load_limit_gbps".
 * `baseline` is a label or kernel name; NULL takes the run's "baseline" note, or else libc. */
json_t *sl_run_rows(const sl_run *run, const char *baseline);

/* {"value", "low", "high"}, or null if it has no value. */
json_t *sl_estimate_json(sl_estimate estimate);

#endif
