/* What the doctor measures by the clock. */
#ifndef SL_COUNTERS_DOCTOR_TIMINGS_H
#define SL_COUNTERS_DOCTOR_TIMINGS_H

#include "system/json.h"

/* How far a fixed loop's samples lie apart: the tenth to the ninetieth centile, over the median. */
double sl_measure_noise(void);

/* [{"level" ("L1", ..., "memory"), "bytes" (loaded in a pass), "gb_per_s", "source": "clock"}] */
json_t *sl_measure_bandwidth(const json_t *machine);

/* The least time that `loop(size)` takes in `tries`, in nanoseconds. */
double sl_best_ns(void (*loop)(size_t size), size_t size, size_t tries);

#endif
