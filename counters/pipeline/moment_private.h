/* Four copies of the model run side by side, each with one more cause of delay than the last. A
 * moment is a time, in cycles, in each of them: one lane of a vector for each. */
#ifndef SL_COUNTERS_PIPELINE_MOMENT_PRIVATE_H
#define SL_COUNTERS_PIPELINE_MOMENT_PRIVATE_H

#include <math.h>
#include <stdint.h>

typedef float moment __attribute__((vector_size(16)));

typedef enum { INSTRUCTIONS, DEPENDENCIES, MISPREDICTIONS, MISSES, CAUSES } cause;

/* Times are multiples of a tick, so floats add them exactly up to 2^24 ticks. */
#define TICKS_PER_CYCLE 1024

/* A time that is waited for only in the copies which have this cause. */
static inline moment felt_with(cause first, moment time) {
    static const moment felt[CAUSES] = {{1, 1, 1, 1}, {0, 1, 1, 1}, {0, 0, 1, 1}, {0, 0, 0, 1}};
    return time * felt[first];
}

/* Rounded down, so that the slots of one cycle never add up to more than it. */
static inline float ticked(double cycles) {
    return (float)(floor(cycles * TICKS_PER_CYCLE) / TICKS_PER_CYCLE);
}

static inline moment delay(cause first, double cycles) {
    return felt_with(first, (moment){0} + ticked(cycles));
}

static inline moment later(moment a, moment b) {
#if defined(__x86_64__)
    return __builtin_ia32_maxps(a, b);
#else
    return (moment){fmaxf(a[0], b[0]), fmaxf(a[1], b[1]), fmaxf(a[2], b[2]), fmaxf(a[3], b[3])};
#endif
}

static inline moment round_down(moment time) {
    typedef int32_t whole __attribute__((vector_size(16)));
    return __builtin_convertvector(__builtin_convertvector(time, whole), moment);
}

static inline moment round_up(moment time) {
    return round_down(time + (1 - 1.0F / TICKS_PER_CYCLE));
}

#endif
