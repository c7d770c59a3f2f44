/* A scan that stores a result for every piece of text, nonzero to mark it, needs no branch, and no
 * address that waits for a comparison. This lists the marked pieces, with few branches. */
#ifndef K_MARKS_H
#define K_MARKS_H

#include "vector/vector.h"

#define K_MOST_MARKS 512

typedef struct {
    uint16_t index[K_MOST_MARKS + 16];
    size_t count;
} k_list;

/* Writes base + i for each bit i, and gives the new end. It writes `times` <= 6 at a time, wanted
 * or not: what comes next replaces the spare ones. Volatile, or gcc gathers them in a vector,
 * slowly. */
K_INLINE uint16_t *k_list_bits_by(size_t times, uint16_t *list, size_t base, uint64_t bits) {
#ifdef K_HAS_COMPRESS
    if (times > 2) /* for two bits it is no faster (Zen 5) */
        return k_list_compressed(list, base, bits);
#endif
    uint16_t *const end = list + k_popcount(bits);
    volatile uint16_t *entry = list;
    do
        SL_REPEAT(times, (*entry++ = (uint16_t)(base + k_lowest_or_any(bits)), bits &= bits - 1));
    while (entry < end);
    return end;
}

K_INLINE uint16_t *k_list_bits(uint16_t *entry, size_t base, uint64_t bits) {
    return k_list_bits_by(4, entry, base, bits);
}

/* Lists the nonzero bytes among `count`. There must be room up to a multiple of 64. */
K_INLINE void k_list_bytes(k_list *list, uint8_t *mark, size_t count) {
    uint16_t *end = list->index;
    if (count % 64 != 0)
        memset(mark + count, 0, 64 - count % 64);
    for (size_t base = 0; base < count; base += 64) {
        uint64_t bits = 0;
        K_UNROLLED(v, 64 / K_LANES,
                   bits |= k_nonzero(mark + base + v * K_LANES) << v * K_LANES % 64);
        end = k_list_bits(end, base, bits);
    }
    list->count = (size_t)(end - list->index);
}

/* The same for masks. */
K_INLINE void k_list_masks(k_list *list, k_mask *mask, size_t count) {
    uint16_t *end = list->index;
    if (count % 64 != 0)
        memset(mask + count, 0, (64 - count % 64) * sizeof *mask);
    for (size_t base = 0; base < count; base += 64) {
        uint64_t bits = 0;
        K_UNROLLED(i, 64 / K_MASKS,
                   bits |= k_nonzero_masks(mask + base + i * K_MASKS) << i * K_MASKS);
        end = k_list_bits(end, base, bits);
    }
    list->count = (size_t)(end - list->index);
}

#endif
