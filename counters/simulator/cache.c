#include "counters/simulator/cache.h"

#include <string.h>

enum { LEAST_HINTS = 2048 };

void sl_cache_init(sl_cache *cache, sl_geometry geometry) {
    const uint64_t lines = geometry.bytes / geometry.line_bytes;
    const uint64_t hints = MAX(UINT64_C(1) << g_bit_storage(lines - 1), LEAST_HINTS);
    *cache = (sl_cache){.ways = g_new0(sl_cache_way, lines),
                        .hints = g_new0(uint32_t, hints),
                        .line_bytes = geometry.line_bytes,
                        .line_mask = -geometry.line_bytes,
                        .set_mask = lines / geometry.ways - 1,
                        .hint_mask = hints - 1,
                        .line_shift = g_bit_storage(geometry.line_bytes) - 1,
                        .associativity = (unsigned)geometry.ways};
}

void sl_cache_clear(sl_cache *cache) {
    g_clear_pointer(&cache->ways, g_free);
    g_clear_pointer(&cache->hints, g_free);
}

static sl_cache_way *set_of(const sl_cache *cache, uint64_t address) {
    return &cache->ways[(address >> cache->line_shift & cache->set_mask) * cache->associativity];
}

static sl_cache_way *remember(sl_cache *cache, uint64_t address, sl_cache_way *way) {
    cache->hints[address >> cache->line_shift & cache->hint_mask] = (uint32_t)(way - cache->ways);
    return way;
}

sl_cache_way *sl_cache_search(sl_cache *cache, uint64_t address) {
    const uint64_t line = sl_cache_line(cache, address);
    sl_cache_way *set = set_of(cache, address);
    for (sl_cache_way *way = set; way < set + cache->associativity; way++)
        if ((way->tag & ~(uint64_t)SL_MARK_BITS) == line)
            return remember(cache, address, way);
    return NULL;
}

sl_cache_way *sl_cache_fill(sl_cache *cache, uint64_t address) {
    sl_cache_way *set = set_of(cache, address);
    /* The way's number rides below its time, so that the search for the least has no branch. */
    enum { WAY_BITS = 16 };
    uint64_t oldest = UINT64_MAX;
    for (unsigned way = 0; way < cache->associativity; way++)
        oldest = MIN(oldest, set[way].used << WAY_BITS | way);
    sl_cache_way *victim = &set[oldest % (1 << WAY_BITS)];
    cache->evicted = victim->tag;
    victim->tag = sl_cache_line(cache, address);
    sl_cache_use(cache, victim);
    return remember(cache, address, victim);
}

bool sl_cache_touch(sl_cache *cache, uint64_t address) {
    sl_cache_way *way = sl_cache_find(cache, address);
    if (way)
        sl_cache_use(cache, way);
    else
        sl_cache_fill(cache, address);
    return way != NULL;
}

void sl_cache_flush(sl_cache *cache, uint64_t address) {
    sl_cache_way *way = sl_cache_find(cache, address);
    if (way)
        *way = (sl_cache_way){0};
}

void sl_cache_empty(sl_cache *cache) {
    memset(cache->ways, 0, (cache->set_mask + 1) * cache->associativity * sizeof *cache->ways);
}
