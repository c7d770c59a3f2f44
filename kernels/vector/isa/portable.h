/* The vector layer in plain C: eight lanes in a word. A flag is the top bit of its byte. */
#ifndef K_PORTABLE_H
#define K_PORTABLE_H

#include "vector/words.h"

#define K_LANES 8
typedef uint64_t k_vector;
typedef uint64_t k_flags;
typedef uint8_t k_mask;

/* Lane 0 is the low byte in either byte order. Compilers make one load of this. */
K_INLINE k_vector k_load(const uint8_t *at) {
    const uint8_t *b = (const uint8_t *)SL_TOUCH(at, K_LANES);
    return (uint64_t)b[0] | (uint64_t)b[1] << 8 | (uint64_t)b[2] << 16 | (uint64_t)b[3] << 24 |
           (uint64_t)b[4] << 32 | (uint64_t)b[5] << 40 | (uint64_t)b[6] << 48 |
           (uint64_t)b[7] << 56;
}

K_INLINE k_vector k_splat(uint8_t byte) {
    return byte * K_EACH_BYTE;
}

/* Adding 127 to the low seven bits of a difference sets its top bit unless they are zero. */
K_INLINE k_flags k_equal(k_vector a, k_vector b) {
    const uint64_t difference = a ^ b, low = k_splat(127);
    return SL_COMPARED(~(((difference & low) + low) | difference | low));
}

K_INLINE k_flags k_also(k_flags flags, k_vector a, k_vector b) {
    return flags & k_equal(a, b);
}

K_INLINE k_flags k_either(k_flags a, k_flags b) {
    return a | b;
}

/* The multiplication moves the eight flags, with no carries, into the top byte. */
K_INLINE uint64_t k_bits(k_flags flags) {
    return flags * UINT64_C(0x0002040810204081) >> 56;
}

K_INLINE int k_any(k_flags flags) {
    return flags != 0;
}

#define K_MASKS 8
K_INLINE uint64_t k_nonzero_masks(const k_mask *eight) {
    return k_bits(k_equal(k_load(eight), 0)) ^ 255;
}

K_INLINE void k_store(uint8_t *at, k_vector bytes) {
    uint8_t *b = (uint8_t *)(uintptr_t)SL_TOUCH(at, K_LANES);
    K_UNROLLED(lane, 8, b[lane] = (uint8_t)(bytes >> 8 * lane));
}

K_INLINE k_vector k_and(k_vector a, k_vector b) {
    return a & b;
}

K_INLINE k_vector k_or(k_vector a, k_vector b) {
    return a | b;
}

K_INLINE size_t k_some(k_vector bytes) {
    return bytes != 0;
}

K_INLINE k_vector k_tally(k_vector counts, k_flags flags) {
    return counts + (flags >> 7);
}

K_INLINE size_t k_total(k_vector counts) {
    const uint64_t even = UINT64_C(0x00ff00ff00ff00ff);
    return (size_t)(((counts & even) + (counts >> 8 & even)) * UINT64_C(0x0001000100010001) >> 48);
}

K_INLINE k_vector k_mark(k_vector marks, k_vector a, k_vector b, unsigned bit) {
    return marks | k_equal(a, b) >> (7 - bit);
}

typedef struct {
    uint8_t entry[16];
} k_lookup;

K_INLINE k_lookup k_table(const uint8_t *sixteen) {
    k_lookup table;
    memcpy(table.entry, sixteen, sizeof table.entry);
    return table;
}

K_INLINE k_vector k_look_up(k_lookup low, k_lookup high, k_vector bytes) {
    k_vector found = 0;
    for (unsigned shift = 0; shift < 64; shift += 8)
        found |= (uint64_t)(low.entry[bytes >> shift & 15] & high.entry[bytes >> (shift + 4) & 15])
                 << shift;
    return found;
}

typedef struct {
    unsigned first, second;
} k_selector;
#define K_PACKED_BIT(i) (i)

K_INLINE k_selector k_select(unsigned first, unsigned second) {
    const k_selector selector = {7 - first, 7 - second};
    return selector;
}

K_INLINE void k_pack(k_vector *first, k_vector *second, const uint8_t *at, k_selector selector) {
    for (size_t i = 0; i < K_LANES; i++) {
        const k_vector text = k_load(at + i * K_LANES);
        SL_WRITE(((uint8_t *)first)[i], (uint8_t)k_bits(text << selector.first & k_splat(128)));
        if (second)
            SL_WRITE(((uint8_t *)second)[i],
                     (uint8_t)k_bits(text << selector.second & k_splat(128)));
    }
}

K_INLINE k_vector k_add_ones(k_vector counts, k_vector bytes) {
    return counts + k_ones_by_byte(bytes);
}

#endif
