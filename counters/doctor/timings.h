/* What the doctor measures by the clock. */
#ifndef SL_COUNTERS_DOCTOR_TIMINGS_H
#define SL_COUNTERS_DOCTOR_TIMINGS_H

#include "counters/machine/machine.h"

/* How far a fixed loop's samples lie apart: the tenth to the ninetieth centile, over the median. */
double sl_measure_noise(void);

typedef struct {
    char level[8]; /* "L1", ..., "memory" */
    size_t bytes;  /* loaded in a pass */
    double gb_per_s;
} sl_level_bandwidth;

typedef struct {
    sl_level_bandwidth levels[SL_MOST_CACHE_LEVELS + 1];
    size_t count;
} sl_load_bandwidth;

sl_load_bandwidth sl_measure_bandwidth(const sl_machine_facts *machine);

/* The least time that `loop(size)` takes in `tries`, in nanoseconds. */
double sl_best_ns(void (*loop)(size_t size), size_t size, size_t tries);

#endif
