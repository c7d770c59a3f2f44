/* The vector layer on AVX-512. Flags live in mask registers. */
#ifndef K_AVX512_H
#define K_AVX512_H

#include "kernel.h"

#include <immintrin.h>

#define K_LANES 64
typedef __m512i k_vector;
typedef __mmask64 k_flags;

K_INLINE k_vector k_load(const uint8_t *at) {
    return _mm512_loadu_si512(SL_TOUCH(at, K_LANES));
}

/* Only here: the first `count` <= 64 bytes, then zeros. It touches no other byte. */
K_INLINE k_vector k_load_some(const uint8_t *at, size_t count) {
    return _mm512_maskz_loadu_epi8(_bzhi_u64(~(uint64_t)0, (unsigned)count), SL_TOUCH(at, count));
}

K_INLINE k_vector k_splat(uint8_t byte) {
    return _mm512_set1_epi8((char)byte);
}

K_INLINE k_flags k_equal(k_vector a, k_vector b) {
    return SL_COMPARED(_mm512_cmpeq_epi8_mask(a, b));
}

K_INLINE k_flags k_also(k_flags flags, k_vector a, k_vector b) {
    return SL_COMPARED(_mm512_mask_cmpeq_epi8_mask(flags, a, b));
}

K_INLINE k_flags k_either(k_flags a, k_flags b) {
    return _kor_mask64(a, b);
}

K_INLINE uint64_t k_bits(k_flags flags) {
    return flags;
}

K_INLINE int k_any(k_flags flags) {
    return flags != 0;
}

#endif
