/* A scan that stores one byte for each piece of text, nonzero to mark it, needs no branch, and no
 * address that waits for a comparison. This turns those bytes into a list, with few branches. */
#ifndef K_MARKS_H
#define K_MARKS_H

#include "vector/vector.h"

#define K_MOST_MARKS 512

typedef struct {
    uint8_t mark[K_MOST_MARKS + 64];
    uint16_t list[K_MOST_MARKS + 4];
} k_marks;

/* Bit i: the byte at + i is not zero. */
K_INLINE uint64_t k_nonzero(const uint8_t *at) {
    return k_bits(k_equal(k_load(at), k_splat(0))) ^ K_ALL_LANES;
}

/* Lists, in rising order, which of the first `count` marks are set, and says how many are. */
K_OUTLINE size_t k_list_marks(k_marks *marks, size_t count) {
    uint16_t *end = marks->list;
    if (count % 64 != 0)
        memset(marks->mark + count, 0, 64);
    for (size_t base = 0; base < count; base += 64) {
        uint64_t bits = k_nonzero(marks->mark + base);
        for (size_t lane = K_LANES; lane < 64; lane += K_LANES)
            bits |= k_nonzero(marks->mark + base + lane) << lane;
        uint16_t *entry = end;
        end += k_popcount(bits);
        do /* four at a time, wanted or not: the next word's entries replace the spare ones */
            SL_REPEAT(4, (*entry++ = (uint16_t)(base + k_lowest_or_any(bits)), bits &= bits - 1));
        while (entry < end);
    }
    return (size_t)(end - marks->list);
}

#endif
