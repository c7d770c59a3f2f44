/* Looking at a few bytes, with hardly a branch on how many they are and no load beyond them.
 *
 *   k_filter_few  bit i says that start i passes the first four probes. For n <= K_FEW_BYTES; on
 *                 AVX-512, for any text of up to 64 starts.
 *   k_may_differ  zero only if the mask `any` is, or if a candidate equals the pattern. It is exact
 *                 up to m = 32.
 */
#ifndef K_FEW_BYTES_H
#define K_FEW_BYTES_H

#include "short/branchless.h"
#include "vector/probes.h"

#if defined(K_ISA_AVX512)

#define K_FEW_BYTES 64

K_INLINE uint64_t k_filter_few(const k_probes *probes, const uint8_t *t, size_t n, size_t starts) {
    (void)n;
    k_flags flags = k_equal(k_load_some(t + probes->offset[0], starts), probes->byte[0]);
    size_t i = 0;
    SL_REPEAT(3, (i++, flags = k_also(flags, k_load_some(t + probes->offset[i], starts),
                                      probes->byte[i])));
    return _bzhi_u64(k_bits(flags), (unsigned)starts);
}

K_INLINE int k_may_differ(const uint8_t *a, const uint8_t *b, size_t m, size_t any) {
    if (SL_SELDOM(m > K_LANES))
        return any != 0;
    const __mmask64 wanted = _bzhi_u64(any, (unsigned)m);
    return SL_COMPARED(_mm512_mask_cmpneq_epi8_mask(wanted, _mm512_maskz_loadu_epi8(wanted, a),
                                                    k_load_some(b, m))) != 0;
}

#else

#define K_FEW_BYTES ((size_t)2 * K_LANES)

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
#else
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

/* Where each probe's byte stands in the text, moved down by its offset, is where it passes. */
K_INLINE uint64_t k_filter_few(const k_probes *probes, const uint8_t *t, size_t n, size_t starts) {
    uint64_t bits = ~(uint64_t)0 >> (64 - starts);
    size_t i = 0;
    if (n < K_LANES) {
        const k_vector text = k_load_few(t, n);
        SL_REPEAT(4, (bits &= k_bits(k_equal(text, probes->byte[i])) >> probes->offset[i], i++));
        return bits;
    }
    const k_vector head = k_load(t), tail = k_load(t + n - K_LANES);
    uint64_t places;
    SL_REPEAT(4, (places = k_bits(k_equal(head, probes->byte[i])) |
                           k_bits(k_equal(tail, probes->byte[i])) << (n - K_LANES),
                  bits &= places >> probes->offset[i++]));
    return bits;
}

/* `bytes` if the mask is set; else eight zeros to compare in their place. */
K_INLINE const uint8_t *k_or_zeros(const uint8_t *bytes, size_t mask) {
    static const uint8_t zeros[8] = {0};
    return (const uint8_t *)((uintptr_t)zeros + (((uintptr_t)bytes - (uintptr_t)zeros) & mask));
}

/* Overlapping words of four bytes, and of eight. Under four, the probes were the whole pattern. */
K_INLINE int k_may_differ(const uint8_t *a, const uint8_t *b, size_t m, size_t any) {
    const size_t has4 = k_mask_if(m >= 4), has8 = k_mask_if(m >= 8);
    const size_t last4 = (m - 4) & has4, last8 = (m - 8) & has8;
    const size_t step = (last8 + 1) * 11 / 32; /* a third: up to m = 32, the words leave no gap */
    const uint8_t *a4 = k_or_zeros(a, has4), *b4 = k_or_zeros(b, has4);
    uint64_t difference = (k_load32(a4) ^ k_load32(b4)) | (m - 1) / 32;
    difference |= k_load32(a4 + last4) ^ k_load32(b4 + last4);
    const uint8_t *a8 = k_or_zeros(a, has8), *b8 = k_or_zeros(b, has8);
    const size_t places[4] = {0, step, last8 - step, last8};
    size_t i = 0;
    SL_REPEAT(4, (difference |= k_load64(a8 + places[i]) ^ k_load64(b8 + places[i]), i++));
    return !SL_EQUAL(difference & (uint64_t)(int64_t)(intptr_t)any, 0);
}

#endif

#endif
