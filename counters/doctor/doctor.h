/* Checks the counter sources against known counts, and the machine for what spoils timings. */
#ifndef SL_COUNTERS_DOCTOR_DOCTOR_H
#define SL_COUNTERS_DOCTOR_DOCTOR_H

#include "system/error.h"
#include "system/json.h"

/* {"machine", "auto" (the source that it takes), "sources": {SOURCE: sl_examine_source},
 *  "conditions": sl_examine_conditions, "bandwidth": sl_measure_bandwidth}
 * Leaves the process on `cpu`. */
json_t *sl_doctor(int cpu);

/* {"usable", "reason" (null if it is), "counters" (what it would count with),
 *  "probes": [{"probe", "metric", "expected", "measured", "event"?, "tolerance", "agrees"}]}
 * A probe that gave no count has null for "measured" and "agrees", and a "reason". */
json_t *sl_examine_source(const char *source, const json_t *machine, int cpu);

#endif
