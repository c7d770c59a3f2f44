/* A set-associative cache that replaces the least recently used line. With a page for a line, it is
 * a TLB. It holds no data, and is indexed by virtual address. */
#ifndef SL_COUNTERS_SIMULATOR_CACHE_H
#define SL_COUNTERS_SIMULATOR_CACHE_H

#include "counters/sim/geometry.h"

/* A tag is a line's address, or 0 in an empty way. Its low bits are the owner's, for a mark. */
enum { SL_MARK_BITS = 3 };

typedef struct {
    uint64_t tag;
    uint64_t used; /* when, on the cache's clock */
} sl_cache_way;

typedef struct {
    sl_cache_way *ways;
    /* Where each line was last found. That only saves searching: it changes no outcome. */
    uint32_t *hints;
    uint64_t clock, line_bytes, line_mask, set_mask, hint_mask;
    uint64_t evicted; /* the tag that the last fill replaced */
    unsigned line_shift, associativity;
} sl_cache;

/* The line size and the number of sets are powers of two. */
void sl_cache_init(sl_cache *cache, sl_geometry geometry);
void sl_cache_clear(sl_cache *cache);

static inline uint64_t sl_cache_line(const sl_cache *cache, uint64_t address) {
    return address & cache->line_mask;
}

static inline void sl_cache_use(sl_cache *cache, sl_cache_way *way) {
    way->used = ++cache->clock;
}

/* The way that last held this line; it may hold another now. */
static inline sl_cache_way *sl_cache_guess(const sl_cache *cache, uint64_t address) {
    return &cache->ways[cache->hints[address >> cache->line_shift & cache->hint_mask]];
}

sl_cache_way *sl_cache_search(sl_cache *cache, uint64_t address);

/* The way that holds this address, or NULL. It is not marked as used. */
static inline sl_cache_way *sl_cache_find(sl_cache *cache, uint64_t address) {
    sl_cache_way *guess = sl_cache_guess(cache, address);
    return (guess->tag & ~(uint64_t)SL_MARK_BITS) == sl_cache_line(cache, address)
               ? guess
               : sl_cache_search(cache, address);
}

/* Brings in a line that is absent, in place of its set's least recently used. */
sl_cache_way *sl_cache_fill(sl_cache *cache, uint64_t address);

/* Uses the line, and fills it if need be. True if it was there. */
bool sl_cache_touch(sl_cache *cache, uint64_t address);

/* For speed alone: a large cache's ways are not in the real caches, so this asks for one early. */
static inline void sl_cache_expect(const sl_cache *cache, uint64_t address) {
    __builtin_prefetch(sl_cache_guess(cache, address));
}

void sl_cache_flush(sl_cache *cache, uint64_t address);
void sl_cache_empty(sl_cache *cache);

#endif
