/* Loading a text that is shorter than a vector. AVX-512 has k_load_some for that. */
#ifndef K_FEW_LOADS_H
#define K_FEW_LOADS_H

#include "short/branchless.h"

/* The n < K_LANES bytes in the first lanes, and anything in the others. */
#if defined(K_ISA_AVX2)
K_INLINE k_vector k_load_few(const uint8_t *t, size_t n) {
    static const uint8_t lanes[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                      11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                      22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    if (n >= 16) { /* the shuffle drops the bytes that the two halves share */
        const __m128i last = _mm_loadu_si128((const __m128i *)(t + n - 16));
        const __m128i rest =
            _mm_shuffle_epi8(last, _mm_loadu_si128((const __m128i *)(lanes + (32 - n) % 16)));
        return _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const __m128i *)t)),
                                       rest, 1);
    }
    uint64_t low, high = 0;
    if (n >= 8) {
        low = k_load64(t);
        high = k_load64(t + n - 8) >> 8 * (16 - n) % 64;
    } else if (n >= 4) {
        low = k_load32(t) | (uint64_t)k_load32(t + n - 4) << 8 * (n - 4);
    } else {
        low = t[0] | (uint64_t)t[n / 2] << 8 | (uint64_t)t[n - 1] << 16;
    }
    return _mm256_set_epi64x(0, 0, (long long)high, (long long)low);
}
#elif !defined(K_ISA_AVX512)
K_INLINE k_vector k_load_few(const uint8_t *t, size_t n) {
    uint8_t bytes[K_LANES] = {0};
    if (K_LANES > 8 && n >= 8) {
        memcpy(bytes, SL_TOUCH(t, n), 8);
        memcpy(bytes + (n - 8) % 8, t + n - 8, K_LANES / 2);
    } else if (n >= 4) {
        memcpy(bytes, SL_TOUCH(t, n), 4);
        memcpy(bytes + (n - 4) % 4, t + n - 4, 4);
    } else {
        bytes[0] = SL_READ(t[0]), bytes[1] = SL_READ(t[n / 2]), bytes[2] = SL_READ(t[n - 1]);
    }
    return k_load(bytes);
}
#endif

#endif
