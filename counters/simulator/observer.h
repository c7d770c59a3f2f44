/* Sees each access and block of a stream, with what the simulator made of it. */
#ifndef SL_COUNTERS_SIMULATOR_OBSERVER_H
#define SL_COUNTERS_SIMULATOR_OBSERVER_H

#include "counters/simulator/footprint.h"
#include "counters/simulator/hierarchy.h"

typedef struct {
    const sl_block *block;
    size_t index; /* among the block's accesses */
    sl_access_outcome outcome;
    sl_miss_counts misses;  /* its own, and those of the prefetches that it set off */
    sl_footprint footprint; /* empty for a prefetch or a flush */
} sl_seen_access;

/* Like a stream's reader, it must not allocate or lock. All but `access` may be NULL. */
typedef struct {
    void (*begin_call)(void *context);
    void (*access)(void *context, const sl_seen_access *access);
    /* After its accesses; it misses what sampling skips. `cycles` has each instruction's, or is
     * NULL where the core is not modelled. */
    void (*block)(void *context, const sl_block_run *run, const float *cycles);
    /* Once this is true, the rest of the stream is dropped, and is not counted. */
    bool (*has_enough)(const void *context);
    void *context;
} sl_observer;

#endif
