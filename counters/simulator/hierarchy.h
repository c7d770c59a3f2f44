/* The data side of a memory system: up to three caches, two TLBs and a prefetcher.
 * A line that is fetched enters each level that lacked it, and a store fetches as a load does. */
#ifndef SL_COUNTERS_SIMULATOR_HIERARCHY_H
#define SL_COUNTERS_SIMULATOR_HIERARCHY_H

#include "counters/simulator/cache.h"
#include "counters/simulator/prefetcher.h"
#include "counters/stream/stream.h"

enum { SL_CACHE_LEVELS = SL_FROM_MEMORY };

typedef struct {
    sl_geometry caches[SL_CACHE_LEVELS]; /* by sl_supplier; the L2 may have 0 bytes */
    uint64_t tlb_entries;                /* of the first level, which is fully associative */
    uint64_t page_bytes;
    struct {
        uint64_t start, bytes, page_bytes;
    } huge;        /* memory that has larger pages */
    bool prefetch; /* false stops the prefetcher, and prefetch instructions too */
} sl_hierarchy_setup;

enum { SL_SECOND_TLB_ENTRIES = 2048, SL_SECOND_TLB_WAYS = 8 };

typedef struct {
    uint64_t fills[SL_CACHE_LEVELS]; /* lines brought in, on demand or by a prefetch */
    uint64_t demand_misses;          /* of the L1: lines that no prefetch had asked for */
    uint64_t tlb_misses, page_walks; /* misses of the first TLB, and of both */
} sl_miss_counts;

/* A line that has been used, and is in the L1 with its page in the first TLB. */
typedef struct {
    uint64_t number; /* its address over the line size; 0 for none */
    sl_cache_way *line, *page;
} sl_resident_line;

enum { SL_RESIDENT_LINES = 1024 };

typedef struct {
    sl_cache caches[SL_CACHE_LEVELS], tlbs[2];
    sl_prefetcher prefetcher;
    sl_hierarchy_setup setup;
    uint64_t generation; /* in the top bits of the outer caches' tags */
    sl_miss_counts misses;
    /* By the low bits of their numbers. They only save searching, and change no outcome. */
    sl_resident_line residents[SL_RESIDENT_LINES];
} sl_hierarchy;

void sl_hierarchy_init(sl_hierarchy *hierarchy, const sl_hierarchy_setup *setup);
void sl_hierarchy_clear(sl_hierarchy *hierarchy);

/* Loads or stores these bytes, and adds what became of them to `outcome`. */
void sl_hierarchy_access(sl_hierarchy *hierarchy, uint64_t address, uint64_t bytes,
                         sl_access_outcome *outcome);

/* The same, where one resident line holds them all. Otherwise it does nothing, and is false.
 * `clock` is the L1's, which the first TLB shares; a loop may keep a copy of it in a register. */
static inline bool sl_hierarchy_hit_at(sl_hierarchy *hierarchy, uint64_t address, uint64_t bytes,
                                       uint64_t *clock) {
    const unsigned shift = hierarchy->caches[SL_FROM_L1].line_shift;
    const sl_resident_line *resident =
        &hierarchy->residents[(address >> shift) % SL_RESIDENT_LINES];
    if (G_UNLIKELY(resident->number != (address + bytes - 1) >> shift))
        return false;
    resident->line->used = resident->page->used = ++*clock;
    return true;
}

static inline bool sl_hierarchy_hit(sl_hierarchy *hierarchy, uint64_t address, uint64_t bytes) {
    return sl_hierarchy_hit_at(hierarchy, address, bytes, &hierarchy->caches[SL_FROM_L1].clock);
}

/* Brings a line to the L1, unless it is there or prefetching is off. */
void sl_hierarchy_prefetch(sl_hierarchy *hierarchy, uint64_t address);

/* Takes `bytes` bytes out of every cache. */
void sl_hierarchy_flush(sl_hierarchy *hierarchy, uint64_t address, uint64_t bytes);

/* Empties the caches, but not the TLBs. */
void sl_hierarchy_empty(sl_hierarchy *hierarchy);

#endif
