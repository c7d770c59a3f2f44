/* The vector layer on SSE2. A flag is a byte of all ones. */
#ifndef K_SSE2_H
#define K_SSE2_H

#include "kernel.h"

#include <emmintrin.h>

#define K_LANES 16
typedef __m128i k_vector;
typedef __m128i k_flags;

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

#endif
