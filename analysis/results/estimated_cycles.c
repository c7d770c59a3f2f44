#include "analysis/results/estimated_cycles.h"

#include "analysis/results/noise.h"
#include "analysis/stats/timing.h"

#include <math.h>

/* The chain of adds finds the clock rate to about this much. */
static const double calibration_error = 0.05;

void sl_add_estimated_cycles(GArray *metrics, const sl_run *run, const sl_cell *cell) {
    if (!json_object_get(json_object_get(cell->details, "counters"), "estimate"))
        return;
    const double cycle_ns = sl_gauge(run, offsetof(sl_round, latency_ns), cell->workload_id);
    const sl_estimate time = sl_cell_time(cell);
    const sl_metric cycles = {"estimated_cycles", time.value / cycle_ns,
                              time.low / cycle_ns * (1 - calibration_error),
                              time.high / cycle_ns * (1 + calibration_error), .source = "estimate"};
    sl_counts_put(metrics, isnan(cycles.value) ? sl_absent_count(cycles.metric, "it was not timed")
                                               : cycles);
}
