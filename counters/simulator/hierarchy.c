#include "counters/simulator/hierarchy.h"

#include <string.h>

enum { LOOK_AHEAD = 1024 }; /* bytes */

/* No address has these bits. */
#define ONE_GENERATION (UINT64_C(1) << 48)
#define HUGE_PAGE (UINT64_C(1) << 63)

void sl_hierarchy_init(sl_hierarchy *hierarchy, const sl_hierarchy_setup *setup) {
    const uint64_t page = setup->page_bytes;
    *hierarchy = (sl_hierarchy){.setup = *setup};
    for (size_t level = 0; level < SL_CACHE_LEVELS; level++)
        if (setup->caches[level].bytes > 0)
            sl_cache_init(&hierarchy->caches[level], setup->caches[level]);
    sl_cache_init(&hierarchy->tlbs[0],
                  (sl_geometry){setup->tlb_entries * page, setup->tlb_entries, page});
    sl_cache_init(&hierarchy->tlbs[1],
                  (sl_geometry){SL_SECOND_TLB_ENTRIES * page, SL_SECOND_TLB_WAYS, page});
}

void sl_hierarchy_clear(sl_hierarchy *hierarchy) {
    for (size_t level = 0; level < SL_CACHE_LEVELS; level++)
        sl_cache_clear(&hierarchy->caches[level]);
    sl_cache_clear(&hierarchy->tlbs[0]);
    sl_cache_clear(&hierarchy->tlbs[1]);
}

/* A huge page takes one entry, as a small one of the same number would. */
static uint64_t page_of(const sl_hierarchy_setup *setup, uint64_t address) {
    return address - setup->huge.start < setup->huge.bytes &&
                   setup->huge.page_bytes > setup->page_bytes
               ? HUGE_PAGE | address / setup->huge.page_bytes * setup->page_bytes
               : address;
}

static sl_resident_line *resident_at(sl_hierarchy *hierarchy, uint64_t number) {
    return &hierarchy->residents[number % SL_RESIDENT_LINES];
}

/* These bytes have left the L1 or the first TLB. */
static void forget(sl_hierarchy *hierarchy, uint64_t address, uint64_t bytes) {
    const unsigned shift = hierarchy->caches[SL_FROM_L1].line_shift;
    const uint64_t first = address >> shift, count = ((address + bytes - 1) >> shift) - first + 1;
    for (uint64_t number = first; number < first + MIN(count, SL_RESIDENT_LINES); number++) {
        sl_resident_line *resident = resident_at(hierarchy, number);
        resident->number = resident->number - first < count ? 0 : resident->number;
    }
}

static void forget_all(sl_hierarchy *hierarchy) {
    memset(hierarchy->residents, 0, sizeof hierarchy->residents);
}

static sl_cache_way *fill_l1(sl_hierarchy *hierarchy, uint64_t address) {
    sl_cache *l1 = &hierarchy->caches[SL_FROM_L1];
    sl_cache_way *way = sl_cache_fill(l1, address);
    forget(hierarchy, l1->evicted, 1);
    return way;
}

static sl_cache_way *fill_tlb(sl_hierarchy *hierarchy, uint64_t page, sl_tlb_outcome *outcome) {
    sl_cache *tlb = &hierarchy->tlbs[0];
    sl_cache_way *way = sl_cache_fill(tlb, page);
    if (tlb->evicted & HUGE_PAGE)
        forget_all(hierarchy);
    else
        forget(hierarchy, tlb->evicted, tlb->line_bytes);
    *outcome = sl_cache_touch(&hierarchy->tlbs[1], page) ? SL_TLB_SECOND_LEVEL : SL_TLB_WALK;
    hierarchy->misses.tlb_misses++;
    hierarchy->misses.page_walks += *outcome == SL_TLB_WALK;
    return way;
}

/* Returns the page's way in the first TLB. */
static sl_cache_way *translate(sl_hierarchy *hierarchy, uint64_t address, sl_tlb_outcome *outcome) {
    const uint64_t page = page_of(&hierarchy->setup, address);
    sl_cache_way *way = sl_cache_find(&hierarchy->tlbs[0], page);
    way = way ? way : fill_tlb(hierarchy, page, outcome);
    sl_cache_use(&hierarchy->caches[SL_FROM_L1], way);
    return way;
}

/* Finds a line that the L1 lacks. */
static sl_supplier fetch(sl_hierarchy *hierarchy, uint64_t address) {
    hierarchy->misses.fills[SL_FROM_L1]++;
    sl_cache_expect(&hierarchy->caches[SL_FROM_LL], address + LOOK_AHEAD);
    for (sl_supplier level = SL_FROM_L2; level < SL_FROM_MEMORY; level++) {
        if (!hierarchy->caches[level].ways)
            continue;
        if (sl_cache_touch(&hierarchy->caches[level], address | hierarchy->generation))
            return level;
        hierarchy->misses.fills[level]++;
    }
    return SL_FROM_MEMORY;
}

/* Until its first use, a prefetched line is marked with where it came from. */
void sl_hierarchy_prefetch(sl_hierarchy *hierarchy, uint64_t address) {
    sl_cache *l1 = &hierarchy->caches[SL_FROM_L1];
    if (hierarchy->setup.prefetch && !sl_cache_find(l1, address))
        fill_l1(hierarchy, address)->tag |= fetch(hierarchy, address);
}

static void run_prefetcher(sl_hierarchy *hierarchy, uint64_t address) {
    const unsigned shift = hierarchy->caches[SL_FROM_L1].line_shift;
    const sl_prefetches ahead =
        sl_prefetcher_observe(&hierarchy->prefetcher, (int64_t)(address >> shift));
    for (int64_t i = 0; i < ahead.count; i++)
        sl_hierarchy_prefetch(hierarchy, (uint64_t)(ahead.first + i * ahead.step) << shift);
}

static void access_line(sl_hierarchy *hierarchy, uint64_t line, sl_access_outcome *outcome) {
    sl_cache *l1 = &hierarchy->caches[SL_FROM_L1];
    outcome->lines++;
    if (sl_hierarchy_hit(hierarchy, line, 1))
        return;
    sl_tlb_outcome tlb = SL_TLB_HIT;
    sl_cache_way *page = translate(hierarchy, line, &tlb);
    outcome->tlb = (uint8_t)MAX(outcome->tlb, tlb);
    sl_cache_way *way = sl_cache_find(l1, line);
    const sl_supplier supplier = way ? way->tag & SL_MARK_BITS : fetch(hierarchy, line);
    const bool held = way != NULL;
    hierarchy->misses.demand_misses += !held;
    way = held ? way : fill_l1(hierarchy, line);
    way->tag = line;
    sl_cache_use(l1, way);
    const uint64_t number = line >> l1->line_shift;
    *resident_at(hierarchy, number) = (sl_resident_line){number, way, page};
    if (supplier == SL_FROM_L1)
        return;
    if (supplier > outcome->supplier || (supplier == outcome->supplier && !held)) {
        outcome->supplier = (uint8_t)supplier;
        outcome->prefetched = held;
    }
    if (hierarchy->setup.prefetch)
        run_prefetcher(hierarchy, line);
}

void sl_hierarchy_access(sl_hierarchy *hierarchy, uint64_t address, uint64_t bytes,
                         sl_access_outcome *outcome) {
    const sl_cache *l1 = &hierarchy->caches[SL_FROM_L1];
    if (outcome->bytes == 0)
        outcome->address = address;
    outcome->bytes = (uint32_t)MIN(outcome->bytes + bytes, UINT32_MAX);
    for (uint64_t line = sl_cache_line(l1, address); line < address + bytes; line += l1->line_bytes)
        access_line(hierarchy, line, outcome);
}

void sl_hierarchy_flush(sl_hierarchy *hierarchy, uint64_t address, uint64_t bytes) {
    forget(hierarchy, address, bytes);
    for (sl_cache *cache = hierarchy->caches; cache < hierarchy->caches + SL_CACHE_LEVELS; cache++)
        for (uint64_t at = address; cache->ways && at < address + bytes; at += cache->line_bytes)
            sl_cache_flush(cache, cache == hierarchy->caches ? at : at | hierarchy->generation);
}

/* Clearing megabytes for each short search would be slow, so the outer levels' lines are left to
 * age under tags that nothing asks for again. */
void sl_hierarchy_empty(sl_hierarchy *hierarchy) {
    forget_all(hierarchy);
    hierarchy->generation += ONE_GENERATION;
    for (size_t level = 0; level < SL_CACHE_LEVELS; level++)
        if (hierarchy->caches[level].ways && (level == SL_FROM_L1 || hierarchy->generation == 0))
            sl_cache_empty(&hierarchy->caches[level]);
}
