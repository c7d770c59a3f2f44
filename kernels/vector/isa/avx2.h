/* The vector layer on AVX2. A flag is a byte of all ones. */
#ifndef K_AVX2_H
#define K_AVX2_H

#include "vector/words.h"

#include <immintrin.h>

#define K_LANES 32
typedef __m256i k_vector;
typedef __m256i k_flags;
typedef uint32_t k_mask;

K_INLINE k_vector k_load(const uint8_t *at) {
    return _mm256_loadu_si256((const k_vector *)SL_TOUCH(at, K_LANES));
}

K_INLINE k_vector k_splat(uint8_t byte) {
    return _mm256_set1_epi8((char)byte);
}

K_INLINE k_flags k_equal(k_vector a, k_vector b) {
    return SL_COMPARED(_mm256_cmpeq_epi8(a, b));
}

K_INLINE k_flags k_also(k_flags flags, k_vector a, k_vector b) {
    return _mm256_and_si256(flags, k_equal(a, b));
}

K_INLINE k_flags k_either(k_flags a, k_flags b) {
    return _mm256_or_si256(a, b);
}

K_INLINE uint64_t k_bits(k_flags flags) {
    return (uint32_t)_mm256_movemask_epi8(flags);
}

K_INLINE int k_any(k_flags flags) {
    return k_bits(flags) != 0;
}

/* Narrowing with saturation keeps a mask nonzero, but interleaves the vectors' halves. */
#define K_MASKS 32
K_INLINE uint64_t k_nonzero_masks(const k_mask *masks) {
    k_vector four[4];
    K_UNROLLED(v, 4, four[v] = k_load((const uint8_t *)masks + v * K_LANES));
    const k_vector bytes = _mm256_packs_epi16(_mm256_packs_epi32(four[0], four[1]),
                                              _mm256_packs_epi32(four[2], four[3]));
    const k_vector in_order =
        _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    return k_bits(_mm256_cmpeq_epi8(in_order, k_splat(0))) ^ UINT32_MAX;
}

K_INLINE void k_store(uint8_t *at, k_vector bytes) {
    _mm256_storeu_si256((k_vector *)(uintptr_t)SL_TOUCH(at, K_LANES), bytes);
}

K_INLINE k_vector k_and(k_vector a, k_vector b) {
    return _mm256_and_si256(a, b);
}

K_INLINE k_vector k_or(k_vector a, k_vector b) {
    return _mm256_or_si256(a, b);
}

K_INLINE size_t k_some(k_vector bytes) {
    return !_mm256_testz_si256(bytes, bytes);
}

K_INLINE k_vector k_tally(k_vector counts, k_flags flags) {
    return _mm256_sub_epi8(counts, flags);
}

K_INLINE size_t k_total(k_vector counts) {
    uint64_t sums[4];
    _mm256_storeu_si256((k_vector *)sums, _mm256_sad_epu8(counts, k_splat(0)));
    return (size_t)(sums[0] + sums[1] + sums[2] + sums[3]);
}

/* An average halves the earlier marks, and puts the flag on top. */
K_INLINE k_vector k_mark(k_vector marks, k_vector a, k_vector b, unsigned bit) {
    (void)bit;
    return _mm256_avg_epu8(marks, k_equal(a, b));
}

typedef k_vector k_lookup;

K_INLINE k_lookup k_table(const uint8_t *sixteen) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)sixteen));
}

K_INLINE k_vector k_by_nibble(k_lookup table, k_vector bytes) {
    return _mm256_shuffle_epi8(table, k_and(bytes, k_splat(15)));
}

K_INLINE k_vector k_look_up(k_lookup low, k_lookup high, k_vector bytes) {
    return k_and(k_by_nibble(low, bytes), k_by_nibble(high, _mm256_srli_epi16(bytes, 4)));
}

typedef struct {
    k_vector first, second;
} k_selector;
#define K_PACKED_BIT(i) (i)

K_INLINE k_selector k_select(unsigned first, unsigned second) {
    const k_selector selector = {_mm256_set1_epi32(7 - (int)first),
                                 _mm256_set1_epi32(7 - (int)second)};
    return selector;
}

K_INLINE void k_pack_bits(k_vector *packed, size_t place, k_vector text, k_vector to_top) {
    const int bits = _mm256_movemask_epi8(_mm256_sllv_epi32(text, to_top));
    memcpy((uint8_t *)packed + place * sizeof bits, &bits, sizeof bits);
}

K_INLINE void k_pack_one(k_vector *first, k_vector *second, size_t place, const uint8_t *at,
                         k_selector selector) {
    const k_vector text = k_load(at + place * K_LANES);
    k_pack_bits(first, place, text, selector.first);
    if (second)
        k_pack_bits(second, place, text, selector.second);
}

K_INLINE void k_pack(k_vector *first, k_vector *second, const uint8_t *at, k_selector selector) {
    K_UNROLLED(place, 8, k_pack_one(first, second, place, at, selector));
}

K_INLINE k_vector k_add_ones(k_vector counts, k_vector bytes) {
    static const uint8_t in_nibble[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const k_vector table = k_table(in_nibble);
    return _mm256_add_epi8(counts,
                           _mm256_add_epi8(k_by_nibble(table, bytes),
                                           k_by_nibble(table, _mm256_srli_epi16(bytes, 4))));
}

#endif
