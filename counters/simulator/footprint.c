#include "counters/simulator/footprint.h"

#include <string.h>

static void add_extent(sl_footprint *footprint, uint64_t address, uint64_t bytes) {
    if (bytes > 0)
        footprint->extents[footprint->count++] = (sl_extent){address, bytes};
}

/* A mask register may have more bits than the access has elements. */
static uint64_t mask_of(const sl_access *access, const sl_stream_word *words) {
    return words[1] & UINT64_MAX >> (64 - access->elements);
}

static void add_masked(const sl_access *access, const sl_stream_word *words,
                       sl_footprint *footprint) {
    const uint64_t element = access->bytes / access->elements;
    for (uint64_t mask = mask_of(access, words); mask;) {
        const uint64_t later_runs = mask & (mask + (mask & -mask));
        add_extent(footprint, words[0] + element * (uint64_t)__builtin_ctzll(mask),
                   element * (uint64_t)__builtin_popcountll(mask ^ later_runs));
        mask = later_runs;
    }
}

/* Under the direction flag it runs downwards, and ends one element below the last. */
static void add_string(const sl_access *access, const sl_stream_word *words,
                       sl_footprint *footprint) {
    const uint64_t before = words[0], after = words[1];
    const uint64_t bytes = after >= before ? after - before : before - after;
    add_extent(footprint, after >= before ? before : after + access->bytes, bytes);
    footprint->transfers = bytes / access->bytes;
}

static int64_t index_at(const sl_access *access, const sl_stream_word *indexes, size_t element) {
    int32_t narrow = 0;
    if (access->index_bytes == sizeof *indexes)
        return (int64_t)indexes[element];
    memcpy(&narrow, (const char *)indexes + element * sizeof narrow, sizeof narrow);
    return narrow;
}

static void add_gathered(const sl_access *access, const sl_stream_word *words,
                         sl_footprint *footprint) {
    for (uint64_t mask = mask_of(access, words); mask; mask &= mask - 1) {
        const int64_t index = index_at(access, words + 2, (size_t)__builtin_ctzll(mask));
        add_extent(footprint, words[0] + (uint64_t)index * access->scale, access->bytes);
    }
    footprint->transfers = footprint->count;
}

void sl_footprint_of(const sl_access *access, const sl_stream_word *words,
                     sl_footprint *footprint) {
    footprint->transfers = 1;
    footprint->count = 0;
    switch ((sl_access_shape)access->shape) {
    case SL_SHAPE_PLAIN:
        add_extent(footprint, words[0], access->bytes);
        break;
    case SL_SHAPE_MASKED:
        add_masked(access, words, footprint);
        break;
    case SL_SHAPE_PACKED:
        add_extent(footprint, words[0],
                   (uint64_t)__builtin_popcountll(mask_of(access, words)) * access->bytes /
                       access->elements);
        break;
    case SL_SHAPE_STRING:
        add_string(access, words, footprint);
        break;
    case SL_SHAPE_GATHER:
        add_gathered(access, words, footprint);
        break;
    }
}
