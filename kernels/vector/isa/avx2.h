/* The vector layer on AVX2. A flag is a byte of all ones. */
#ifndef K_AVX2_H
#define K_AVX2_H

#include "vector/words.h"

#include <immintrin.h>

#define K_LANES 32
typedef __m256i k_vector;
typedef __m256i k_flags;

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

K_INLINE void k_store(uint8_t *at, k_vector bytes) {
    _mm256_storeu_si256((k_vector *)(uintptr_t)SL_TOUCH(at, K_LANES), bytes);
}

K_INLINE k_vector k_and(k_vector a, k_vector b) {
    return _mm256_and_si256(a, b);
}

K_INLINE k_vector k_or(k_vector a, k_vector b) {
    return _mm256_or_si256(a, b);
}

K_INLINE uint8_t k_some(k_vector bytes) {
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

K_INLINE k_vector k_look_up(k_lookup low, k_lookup high, k_vector bytes) {
    const k_vector nibble = k_splat(15);
    return k_and(_mm256_shuffle_epi8(low, k_and(bytes, nibble)),
                 _mm256_shuffle_epi8(high, k_and(_mm256_srli_epi16(bytes, 4), nibble)));
}

K_INLINE void k_pack_one(uint8_t *packed, const uint8_t *at, k_vector selector, size_t place) {
    const int bits =
        _mm256_movemask_epi8(_mm256_sllv_epi32(k_load(at + place * K_LANES), selector));
    memcpy(packed + place * sizeof bits, &bits, sizeof bits);
}

K_INLINE k_vector k_selector(unsigned bit) {
    return _mm256_set1_epi32(7 - (int)bit);
}

K_INLINE void k_pack(uint8_t *packed, const uint8_t *at, k_vector selector) {
    size_t place = 0;
    K_EIGHT_TIMES(k_pack_one(packed, at, selector, place++));
    (void)SL_TOUCH(packed, K_LANES);
}

#endif
