/* The vector layer on SSE2. A flag is a byte of all ones. */
#ifndef K_SSE2_H
#define K_SSE2_H

#include "vector/words.h"

#include <emmintrin.h>

#define K_LANES 16
typedef __m128i k_vector;
typedef __m128i k_flags;
typedef uint16_t k_mask;

K_INLINE k_vector k_load(const uint8_t *at) {
    return _mm_loadu_si128((const k_vector *)SL_TOUCH(at, K_LANES));
}

K_INLINE k_vector k_splat(uint8_t byte) {
    return _mm_set1_epi8((char)byte);
}

K_INLINE k_flags k_equal(k_vector a, k_vector b) {
    return SL_COMPARED(_mm_cmpeq_epi8(a, b));
}

K_INLINE k_flags k_also(k_flags flags, k_vector a, k_vector b) {
    return _mm_and_si128(flags, k_equal(a, b));
}

K_INLINE k_flags k_either(k_flags a, k_flags b) {
    return _mm_or_si128(a, b);
}

K_INLINE uint64_t k_bits(k_flags flags) {
    return (uint32_t)_mm_movemask_epi8(flags);
}

K_INLINE int k_any(k_flags flags) {
    return k_bits(flags) != 0;
}

#define K_MASKS 8
K_INLINE uint64_t k_nonzero_masks(const k_mask *eight) {
    const k_vector zero = _mm_cmpeq_epi16(k_load((const uint8_t *)eight), k_splat(0));
    return k_bits(_mm_packs_epi16(zero, k_splat(0))) ^ 255;
}

K_INLINE void k_store(uint8_t *at, k_vector bytes) {
    _mm_storeu_si128((k_vector *)(uintptr_t)SL_TOUCH(at, K_LANES), bytes);
}

K_INLINE k_vector k_and(k_vector a, k_vector b) {
    return _mm_and_si128(a, b);
}

K_INLINE k_vector k_or(k_vector a, k_vector b) {
    return _mm_or_si128(a, b);
}

K_INLINE k_vector k_tally(k_vector counts, k_flags flags) {
    return _mm_sub_epi8(counts, flags);
}

K_INLINE size_t k_total(k_vector counts) {
    uint64_t sums[2];
    _mm_storeu_si128((k_vector *)sums, _mm_sad_epu8(counts, k_splat(0)));
    return (size_t)(sums[0] + sums[1]);
}

/* An average halves the earlier marks, and puts the flag on top. */
K_INLINE k_vector k_mark(k_vector marks, k_vector a, k_vector b, unsigned bit) {
    (void)bit;
    return _mm_avg_epu8(marks, k_equal(a, b));
}

K_INLINE k_vector k_add_ones(k_vector counts, k_vector bytes) {
    bytes = _mm_sub_epi8(bytes, k_and(_mm_srli_epi16(bytes, 1), k_splat(0x55)));
    bytes =
        _mm_add_epi8(k_and(bytes, k_splat(0x33)), k_and(_mm_srli_epi16(bytes, 2), k_splat(0x33)));
    return _mm_add_epi8(counts, k_and(_mm_add_epi8(bytes, _mm_srli_epi16(bytes, 4)), k_splat(15)));
}

#endif
