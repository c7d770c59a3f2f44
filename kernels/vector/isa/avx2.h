/* The vector layer on AVX2. A flag is a byte of all ones. */
#ifndef K_AVX2_H
#define K_AVX2_H

#include "kernel.h"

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

#endif
