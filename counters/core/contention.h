/* No scheduler is perfect, so work that keeps several ports busy takes longer than the busiest of
 * them needs. The time is taken as a p-norm of their busy times: the greatest of them, and a little
 * more for each that comes near it. */
#ifndef SL_COUNTERS_CORE_CONTENTION_H
#define SL_COUNTERS_CORE_CONTENTION_H

#include <stdbool.h>
#include <stddef.h>

/* A port whose interval is close to that of a wider limit is only that limit, measured again. */
static inline bool sl_is_own_limit(double interval, double wider_interval) {
    return interval > 1.15 * wider_interval;
}

/* The p with which two equally busy ports take `slowdown` times as long as one; 0 if that is 1. */
float sl_contention_power(double slowdown);

/* The cycles that are lost, beyond the greatest of `busy`. */
float sl_contended_cycles(const float *busy, size_t count, float power);

#endif
