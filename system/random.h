/* Seeded random numbers (SplitMix64), the same on every machine and in every release. */
#ifndef SL_SYSTEM_RANDOM_H
#define SL_SYSTEM_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state; /* the seed, at first */
} sl_random;

static inline uint64_t sl_random_next(sl_random *random) {
    uint64_t mixed = random->state += UINT64_C(0x9e3779b97f4a7c15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ mixed >> 31;
}

/* From 0 to bound - 1. */
static inline size_t sl_random_below(sl_random *random, size_t bound) {
    return (size_t)(sl_random_next(random) % bound);
}

#endif
