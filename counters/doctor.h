/* Checks the counter sources against known counts, and the machine for what spoils timings. */
#ifndef SL_DOCTOR_H
#define SL_DOCTOR_H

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

/* Clock ticks of one CPU since boot, from /proc/stat. */
typedef struct {
    double all, stolen;
} sl_ticks;

sl_ticks sl_ticks_of(const char *stat, int cpu);

/* How far a fixed loop's samples lie apart: the tenth to the ninetieth centile, over the median. */
double sl_measure_noise(void);

/* [{"name", "state", "value"?, "good" (null if unknown), "remedy" (null if good)}] for governor,
 * turbo, smt, virtualisation, steal and noise. `ticks` passed while the doctor ran. */
json_t *sl_examine_conditions(const json_t *machine, sl_ticks ticks, double noise);

/* [{"level" ("L1", ..., "memory"), "bytes" (loaded in a pass), "gb_per_s", "source": "clock"}] */
json_t *sl_measure_bandwidth(const json_t *machine);

/* The least time that `loop(size)` takes in `tries`, in nanoseconds. */
double sl_best_ns(void (*loop)(size_t size), size_t size, size_t tries);

#endif
