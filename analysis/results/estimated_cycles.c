#include "analysis/results/estimated_cycles.h"

#include "analysis/stats/timing.h"
#include "counters/count.h"

#include <math.h>

/* The chain of adds finds the clock rate to about this much. */
static const double calibration_error = 0.05;

json_t *sl_estimated_cycles(const sl_run *run, const sl_cell *cell) {
    if (!json_object_get(json_object_get(sl_cell_measured(cell)->details, "counters"), "estimate"))
        return NULL;
    g_autoptr(GArray) adds = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < run->rounds->len; i++) {
        const sl_round *round = &g_array_index(run->rounds, sl_round, i);
        if (round->workload_id == cell->workload_id && round->latency_ns > 0)
            g_array_append_val(adds, round->latency_ns);
    }
    const double cycle_ns = sl_median((const double *)adds->data, adds->len);
    const sl_estimate time = sl_cell_time(cell);
    g_autoptr(json_t) counts = json_object();
    if (isnan(time.value / cycle_ns))
        sl_count_absent(counts, "cycles", "it was not timed");
    else
        sl_count_between(counts, "cycles", time.value / cycle_ns,
                         time.low / cycle_ns * (1 - calibration_error),
                         time.high / cycle_ns * (1 + calibration_error), "estimate", NULL);
    return json_incref(json_object_get(counts, "cycles"));
}
