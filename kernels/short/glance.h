/* Looking at a few bytes, with hardly a branch on how many they are and no load beyond them.
 *
 *   k_glance      bit i says that start i passes four probes. For n <= K_GLANCE or under K_LANES
 *                 starts.
 *   k_may_differ  zero only if a candidate of k_set_four's probes equals the pattern. It is exact
 *                 for m <= 32.
 */
#ifndef K_GLANCE_H
#define K_GLANCE_H

#include "short/branchless.h"
#include "vector/probes.h"

#ifdef K_ISA_AVX512

#define K_GLANCE 64

K_INLINE uint64_t k_glance(const k_probes *probes, const uint8_t *p, const uint8_t *t, size_t n,
                           size_t starts) {
    (void)p, (void)n;
    k_flags flags = k_equal(k_load_some(t + probes->offset[0], starts), probes->byte[0]);
    size_t i = 0;
    SL_REPEAT(3, (i++, flags = k_also(flags, k_load_some(t + probes->offset[i], starts),
                                      probes->byte[i])));
    return _bzhi_u64(k_bits(flags), (unsigned)starts);
}

K_INLINE size_t k_may_differ(const uint8_t *a, const uint8_t *b, size_t m) {
    const size_t some = k_min(m, K_LANES);
    return ~k_bits(k_equal(k_load_some(a, some), k_load_some(b, some))) | (m - some);
}

#else

#define K_GLANCE (2 * K_LANES)

/* Bit i says that byte i of the text is `byte`, by two loads that overlap. For n >= K_LANES. */
K_INLINE uint64_t k_places(k_vector byte, const uint8_t *t, size_t n) {
    return k_bits(k_equal(k_load(t), byte)) | k_bits(k_equal(k_load(t + n - K_LANES), byte))
                                                  << (n - K_LANES);
}

#ifdef K_ISA_AVX2
/* The same for 16 <= n < 32. */
K_INLINE uint64_t k_places_by_halves(k_vector byte, const uint8_t *t, size_t n) {
    const k_vector ends =
        _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const __m128i *)t)),
                                _mm_loadu_si128((const __m128i *)(t + n - 16)), 1);
    const uint64_t bits = k_bits(k_equal(ends, byte));
    return (bits & 0xffff) | bits >> 16 << (n - 16);
}
#endif

K_INLINE uint64_t k_glance(const k_probes *probes, const uint8_t *p, const uint8_t *t, size_t n,
                           size_t starts) {
    const size_t *offset = probes->offset;
    uint64_t bits = ~(uint64_t)0 >> (64 - starts);
    size_t i = 0;
    if (n >= K_LANES && n <= K_GLANCE) {
        SL_REPEAT(4, (bits &= k_places(probes->byte[i], t, n) >> offset[i], i++));
        return bits;
    }
#ifdef K_ISA_AVX2
    if (n >= 16 && n < 32) {
        SL_REPEAT(4, (bits &= k_places_by_halves(probes->byte[i], t, n) >> offset[i], i++));
        return bits;
    }
#endif
    for (size_t start = 0; start < starts; start++) {
        int passes = 1;
        i = 0;
        SL_REPEAT(4, (passes &= SL_SAME(t[start + offset[i]], p[offset[i]]), i++));
        bits ^= (uint64_t)!passes << start;
    }
    return bits;
}

/* `bytes` if it has at least `least` of them; else eight zeros to compare in their place. */
K_INLINE const uint8_t *k_if_long(const uint8_t *bytes, size_t m, size_t least) {
    static const uint8_t zeros[8] = {0};
    const uintptr_t stand_in = (uintptr_t)zeros, own = (uintptr_t)bytes;
    return (const uint8_t *)(stand_in + ((own - stand_in) & k_mask_if(m >= least)));
}

/* Under four bytes, the probes were the whole pattern. */
K_INLINE size_t k_may_differ(const uint8_t *a, const uint8_t *b, size_t m) {
    const uint8_t *a4 = k_if_long(a, m, 4), *b4 = k_if_long(b, m, 4);
    const uint8_t *a8 = k_if_long(a, m, 8), *b8 = k_if_long(b, m, 8);
    const size_t last4 = m - k_min(m, 4), last8 = m - k_min(m, 8);
    uint64_t difference = (k_load32(a4) ^ k_load32(b4)) | (m > 32);
    difference |= k_load32(a4 + last4) ^ k_load32(b4 + last4);
    size_t next = 0, at;
    SL_REPEAT(4, (at = k_min(next, last8), next += 8,
                  difference |= k_load64(a8 + at) ^ k_load64(b8 + at)));
    return (size_t)(difference | difference >> 32);
}

#endif

#endif
