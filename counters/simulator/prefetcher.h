/* A stream prefetcher for the L1. It watches misses, and first uses of the lines that it fetched.
 * Three of them that move one way through memory make a stream, and it then runs ahead of that:
 * by their stride if that is constant, and otherwise line by line. */
#ifndef SL_COUNTERS_SIMULATOR_PREFETCHER_H
#define SL_COUNTERS_SIMULATOR_PREFETCHER_H

#include <stddef.h>
#include <stdint.h>

enum { SL_STREAMS = 8, SL_PREFETCH_DEPTH = 8 };

/* In lines. */
typedef struct {
    int64_t last, stride;
    int64_t step; /* of its prefetches; 0 while it makes none */
    uint64_t used;
} sl_prefetch_stream;

typedef struct {
    sl_prefetch_stream streams[SL_STREAMS];
    uint64_t clock;
} sl_prefetcher;

/* `count` lines to fetch, `step` apart. */
typedef struct {
    int64_t first, step, count;
} sl_prefetches;

/* `line` is the number of a line that missed, or that was prefetched and is now first used. */
sl_prefetches sl_prefetcher_observe(sl_prefetcher *prefetcher, int64_t line);

#endif
