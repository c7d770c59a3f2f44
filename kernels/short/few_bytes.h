/* Looking at a few bytes, with hardly a branch on how many they are and no load beyond them.
 *
 *   k_filter_few  bit i says that start i passes the first four probes. For n <= K_FEW_BYTES; on
 *                 AVX-512, for any text of up to 64 starts.
 *   k_may_differ  zero only if the mask `any` is, or if a candidate equals the pattern. It is exact
 *                 up to m = 32.
 */
#ifndef K_FEW_BYTES_H
#define K_FEW_BYTES_H

#include "short/few_loads.h"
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
