/* The vector layer on AVX-512. A flag is a byte of zero: adding a comparison to such flags is
 * one logic instruction, and more of those run at once than of comparisons into masks. */
#ifndef K_AVX512_H
#define K_AVX512_H

#include "vector/words.h"

#include <immintrin.h>

#define K_LANES 64
typedef __m512i k_vector;
typedef __m512i k_flags;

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
    return SL_COMPARED(_mm512_xor_si512(a, b));
}

K_INLINE k_flags k_also(k_flags flags, k_vector a, k_vector b) {
    return SL_COMPARED(_mm512_ternarylogic_epi32(flags, b, a, 0xf6)); /* flags | (b ^ a) */
}

K_INLINE k_flags k_either(k_flags a, k_flags b) {
    return _mm512_min_epu8(a, b);
}

K_INLINE uint64_t k_bits(k_flags flags) {
    return _mm512_testn_epi8_mask(flags, flags);
}

K_INLINE int k_any(k_flags flags) {
    return k_bits(flags) != 0;
}

K_INLINE void k_store(uint8_t *at, k_vector bytes) {
    _mm512_storeu_si512((k_vector *)(uintptr_t)SL_TOUCH(at, K_LANES), bytes);
}

K_INLINE k_vector k_and(k_vector a, k_vector b) {
    return _mm512_and_si512(a, b);
}

K_INLINE k_vector k_or(k_vector a, k_vector b) {
    return _mm512_or_si512(a, b);
}

K_INLINE uint8_t k_some(k_vector bytes) {
    return (uint8_t)_mm512_test_epi64_mask(bytes, bytes);
}

K_INLINE k_vector k_tally(k_vector counts, k_flags flags) {
    return _mm512_add_epi8(counts, _mm512_subs_epu8(k_splat(1), flags));
}

K_INLINE size_t k_total(k_vector counts) {
    uint64_t sums[8];
    _mm512_storeu_si512(sums, _mm512_sad_epu8(counts, k_splat(0)));
    return (size_t)(sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7]);
}

K_INLINE k_vector k_mark(k_vector marks, k_vector a, k_vector b, unsigned bit) {
    const __mmask64 equal = SL_COMPARED(_mm512_cmpeq_epi8_mask(a, b));
    return _mm512_mask_add_epi8(marks, equal, marks, k_splat((uint8_t)(1 << bit)));
}

typedef k_vector k_lookup;

K_INLINE k_lookup k_table(const uint8_t *sixteen) {
    return _mm512_maskz_broadcast_i32x4(0xffff, _mm_loadu_si128((const __m128i *)sixteen));
}

/* The permutation reads six bits of an index, and the table repeats, so no masking is needed. */
K_INLINE k_vector k_look_up(k_lookup low, k_lookup high, k_vector bytes) {
    return k_and(_mm512_maskz_permutexvar_epi8(~(__mmask64)0, bytes, low),
                 _mm512_maskz_permutexvar_epi8(~(__mmask64)0, _mm512_srli_epi16(bytes, 4), high));
}

/* Sets byte `place` of each word to the selected bits of the eight bytes of that word of text. */
K_INLINE k_vector k_pack_one(k_vector packed, const uint8_t *at, k_vector selector, size_t place) {
    return _mm512_mask_gf2p8affine_epi64_epi8(packed, K_EACH_BYTE << place, selector,
                                              k_load(at + place * K_LANES), 0);
}

K_INLINE k_vector k_selector(unsigned bit) {
    return k_splat((uint8_t)(1 << bit));
}

K_INLINE void k_pack(uint8_t *packed, const uint8_t *at, k_vector selector) {
    static const uint8_t transposed[K_LANES] = {
        0,  8,  16, 24, 32, 40, 48, 56, 1,  9,  17, 25, 33, 41, 49, 57, 2,  10, 18, 26, 34, 42,
        50, 58, 3,  11, 19, 27, 35, 43, 51, 59, 4,  12, 20, 28, 36, 44, 52, 60, 5,  13, 21, 29,
        37, 45, 53, 61, 6,  14, 22, 30, 38, 46, 54, 62, 7,  15, 23, 31, 39, 47, 55, 63};
    k_vector bits = _mm512_gf2p8affine_epi64_epi8(selector, k_load(at), 0);
    size_t place = 1;
    SL_REPEAT(6, bits = k_pack_one(bits, at, selector, place++));
    bits = k_pack_one(bits, at, selector, place);
    /* Each byte has come out with its bits reversed, and the bytes as a transposed square. */
    bits = _mm512_gf2p8affine_epi64_epi8(
        bits, _mm512_set1_epi64((long long)UINT64_C(0x8040201008040201)), 0);
    k_store(packed,
            _mm512_maskz_permutexvar_epi8(~(__mmask64)0, _mm512_loadu_si512(transposed), bits));
}

#endif
