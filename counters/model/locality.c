/* Each cached line holds one slot on a time axis, and a Fenwick tree counts the slots held after
 * it (Bennett and Kruskal, 1975). Packing the axis when it fills keeps its length in O(M). */
#include "counters/model/locality.h"

#include <string.h>

#define LEAST_SLOTS 1024
#define RECENT_LINES 256

typedef struct {
    uintptr_t number;
    size_t slot; /* from 1; 0 if the line is not cached */
    uint64_t piece;
    sl_region region;
} line;

typedef struct {
    uint64_t reuses[SL_REGIONS];
} bin;

struct sl_locality {
    unsigned line_bits;
    GHashTable *lines;          /* by number */
    line *recent[RECENT_LINES]; /* spares most look-ups */
    line **holders;             /* by slot */
    uint32_t *tree;
    size_t slots, now, cached;
    size_t oldest[SL_REGIONS]; /* no line of the region holds an earlier slot */
    uint64_t piece;
    bool paused;
    GArray *bins; /* by distance */
    uint64_t accesses[SL_REGIONS], first_touches[SL_REGIONS], touched[SL_REGIONS];
};

static size_t lowest_bit(size_t number) {
    return number & -number;
}

static void add_at(sl_locality *locality, size_t slot, int change) {
    for (; slot <= locality->slots; slot += lowest_bit(slot))
        locality->tree[slot] += (uint32_t)change;
}

static size_t held_up_to(const sl_locality *locality, size_t slot) {
    size_t held = 0;
    for (; slot > 0; slot -= lowest_bit(slot))
        held += locality->tree[slot];
    return held;
}

static void pack(sl_locality *locality) {
    const size_t slots = MAX(LEAST_SLOTS, 2 * locality->cached);
    line **holders = g_new0(line *, slots + 1);
    size_t held = 0;
    for (size_t slot = 1; slot <= locality->now; slot++) {
        if (locality->holders[slot]) {
            holders[++held] = locality->holders[slot];
            holders[held]->slot = held;
        }
    }
    locality->tree = g_renew(uint32_t, locality->tree, slots + 1);
    for (size_t slot = 1; slot <= slots; slot++)
        locality->tree[slot] = (uint32_t)(MIN(slot, held) - MIN(slot - lowest_bit(slot), held));
    g_free(locality->holders);
    locality->holders = holders;
    locality->slots = slots;
    locality->now = held;
    memset(locality->oldest, 0, sizeof locality->oldest);
}

sl_locality *sl_locality_new(size_t line_bytes) {
    sl_locality *locality = g_new0(sl_locality, 1);
    locality->line_bits = g_bit_storage(line_bytes) - 1;
    locality->lines = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    locality->bins = g_array_new(FALSE, TRUE, sizeof(bin));
    locality->piece = 1;
    pack(locality);
    return locality;
}

void sl_locality_free(sl_locality *locality) {
    if (!locality)
        return;
    g_hash_table_unref(locality->lines);
    g_array_unref(locality->bins);
    g_free(locality->holders);
    g_free(locality->tree);
    g_free(locality);
}

static line *find_line(sl_locality *locality, uintptr_t number, sl_region region) {
    line **recent = &locality->recent[number % RECENT_LINES];
    if (!*recent || (*recent)->number != number)
        *recent = g_hash_table_lookup(locality->lines, (void *)number);
    if (!*recent) {
        *recent = g_memdup2(&(line){.number = number, .region = region}, sizeof(line));
        g_hash_table_insert(locality->lines, (void *)number, *recent);
    }
    return *recent;
}

static void release(sl_locality *locality, line *old) {
    add_at(locality, old->slot, -1);
    locality->holders[old->slot] = NULL;
    locality->cached--;
    old->slot = 0;
}

static void hold_newest(sl_locality *locality, line *used) {
    if (locality->now == locality->slots)
        pack(locality);
    used->slot = ++locality->now;
    add_at(locality, used->slot, 1);
    locality->holders[used->slot] = used;
    locality->cached++;
}

static void count_access(sl_locality *locality, sl_region region, line *used) {
    locality->accesses[region]++;
    locality->touched[region] += used->piece != locality->piece;
    used->piece = locality->piece;
    if (used->slot == 0) {
        locality->first_touches[region]++;
        return;
    }
    const size_t distance = locality->cached - held_up_to(locality, used->slot);
    if (distance >= locality->bins->len)
        g_array_set_size(locality->bins, (unsigned)distance + 1);
    g_array_index(locality->bins, bin, distance).reuses[region]++;
}

static void access_line(sl_locality *locality, sl_region region, uintptr_t number) {
    line *used = find_line(locality, number, region);
    if (!locality->paused)
        count_access(locality, region, used);
    if (used->slot != 0 && used->slot == locality->now)
        return;
    if (used->slot != 0)
        release(locality, used);
    hold_newest(locality, used);
}

void sl_locality_observe(void *locality, sl_region region, uintptr_t address, size_t bytes) {
    const unsigned bits = ((sl_locality *)locality)->line_bits;
    for (uintptr_t at = address >> bits; bytes > 0 && at <= (address + bytes - 1) >> bits; at++)
        access_line(locality, region, at);
}

void sl_locality_evict(sl_locality *locality, sl_region region) {
    for (size_t slot = locality->oldest[region]; slot <= locality->now; slot++)
        if (locality->holders[slot] && locality->holders[slot]->region == region)
            release(locality, locality->holders[slot]);
    locality->oldest[region] = locality->now;
}

void sl_locality_pause(sl_locality *locality, bool paused) {
    locality->paused = paused;
}

void sl_locality_next_piece(sl_locality *locality) {
    locality->piece++;
}

uint64_t sl_locality_lines(const sl_locality *locality, sl_region region) {
    return locality->touched[region];
}

size_t sl_locality_line_bytes(const sl_locality *locality) {
    return (size_t)1 << locality->line_bits;
}

size_t sl_locality_distances(const sl_locality *locality) {
    return locality->bins->len;
}

uint64_t sl_locality_reuses(const sl_locality *locality, sl_region region, size_t distance) {
    return distance < locality->bins->len
               ? g_array_index(locality->bins, bin, distance).reuses[region]
               : 0;
}

uint64_t sl_locality_first_touches(const sl_locality *locality, sl_region region) {
    return locality->first_touches[region];
}

uint64_t sl_locality_accesses(const sl_locality *locality, sl_region region) {
    return locality->accesses[region];
}

const char *sl_region_name(sl_region region) {
    return region == SL_REGION_TEXT ? "text" : region == SL_REGION_PATTERN ? "pattern" : "tables";
}
