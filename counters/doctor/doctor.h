/* Checks the counter sources against known counts, measures the core, and examines the machine for
 * what spoils timings. */
#ifndef SL_COUNTERS_DOCTOR_DOCTOR_H
#define SL_COUNTERS_DOCTOR_DOCTOR_H

#include "counters/core/core.h"
#include "counters/doctor/conditions.h"
#include "counters/doctor/source_checks.h"
#include "counters/doctor/timings.h"

typedef struct {
    sl_machine_facts machine;
    GArray *sources;                    /* of sl_source_check */
    const sl_counter_source *automatic; /* the one that `auto` takes */
    sl_core core;
    char *no_core; /* why it could not be measured; or NULL */
    const sl_counter_source
        *compared;       /* the PMU's source that was set beside the tracer; or NULL */
    GArray *comparisons; /* of sl_count_comparison */
    sl_condition_list conditions;
    sl_load_bandwidth bandwidth;
} sl_checkup;

/* Leaves the process on `cpu`. */
sl_checkup sl_doctor(int cpu);
void sl_checkup_clear(sl_checkup *checkup);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_checkup, sl_checkup_clear)

/* {"machine", "auto", "sources": {SOURCE: sl_source_check_to_json},
 *  "core": sl_core_to_json, or null beside a "core_reason",
 *  "against_hardware": null or {"source", "counts": [{"search", "metric", "hardware", "traced",
 *                                                      "replayed"}]},
 *  "conditions": [{"name", "state", "good" (null if unknown), "remedy", "value"?}],
 *  "bandwidth": [{"level", "bytes", "gb_per_s", "source": "clock"}]} */
json_t *sl_checkup_to_json(const sl_checkup *checkup);

#endif
