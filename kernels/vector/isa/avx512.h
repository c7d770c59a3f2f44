/* The vector layer on AVX-512. A flag is a byte of zero: adding a comparison to such flags is
 * one logic instruction, and more of those run at once than of comparisons into masks. */
#ifndef K_AVX512_H
#define K_AVX512_H

#include "vector/words.h"

#include <immintrin.h>

#define K_LANES 64
typedef __m512i k_vector;
typedef __m512i k_flags;
typedef uint64_t k_mask;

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

#define K_MASKS 8
K_INLINE uint64_t k_nonzero_masks(const k_mask *eight) {
    const k_vector masks = k_load((const uint8_t *)eight);
    return _mm512_test_epi64_mask(masks, masks);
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

K_INLINE size_t k_some(k_vector bytes) {
    return _mm512_test_epi32_mask(bytes, bytes) != 0;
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
K_INLINE k_vector k_by_nibble(k_lookup table, k_vector bytes) {
    return _mm512_maskz_permutexvar_epi8(~(__mmask64)0, bytes, table);
}

K_INLINE k_vector k_look_up(k_lookup low, k_lookup high, k_vector bytes) {
    return k_and(k_by_nibble(low, bytes), k_by_nibble(high, _mm512_srli_epi16(bytes, 4)));
}

typedef k_vector k_selector;
#define K_PACKED_BIT(i) (7 - (i))

K_INLINE k_selector k_select(unsigned first, unsigned second) {
    return _mm512_set1_epi16((short)(1 << first | 256 << second));
}

/* Taking eight bytes of text as a matrix of bits, a product with it picks one bit of each. In each
 * word of the result, bytes 2v and 2v + 1 are the two planes of that word of vector v. */
K_INLINE k_vector k_pack_half(const uint8_t *at, k_selector selector) {
    k_vector bits = _mm512_gf2p8affine_epi64_epi8(selector, k_load(at), 0);
    K_UNROLLED(v, 3,
               bits = _mm512_mask_gf2p8affine_epi64_epi8(bits, 12 * K_EACH_BYTE << 2 * v, selector,
                                                         k_load(at + (v + 1) * K_LANES), 0));
    return bits;
}

K_INLINE void k_pack(k_vector *first, k_vector *second, const uint8_t *at, k_selector selector) {
    static const uint8_t in_text_order[K_LANES] = {
        0,  8,  16, 24, 32,  40,  48,  56,  2,  10, 18, 26, 34,  42,  50,  58,
        4,  12, 20, 28, 36,  44,  52,  60,  6,  14, 22, 30, 38,  46,  54,  62,
        64, 72, 80, 88, 96,  104, 112, 120, 66, 74, 82, 90, 98,  106, 114, 122,
        68, 76, 84, 92, 100, 108, 116, 124, 70, 78, 86, 94, 102, 110, 118, 126};
    const k_vector order = _mm512_loadu_si512(in_text_order);
    const k_vector low = k_pack_half(at, selector), high = k_pack_half(at + 4 * K_LANES, selector);
    *first = _mm512_permutex2var_epi8(low, order, high);
    if (second)
        *second = _mm512_permutex2var_epi8(low, k_or(order, k_splat(1)), high);
}

/* Each lane's own number. */
K_INLINE k_vector k_lane_numbers(void) {
    static const uint8_t numbers[K_LANES] = {
        0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
        22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43,
        44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63};
    return _mm512_loadu_si512(numbers);
}

/* Only here: writes base + i for each bit i, and gives the new end. It writes 16 at a time. */
#define K_HAS_COMPRESS
K_INLINE uint16_t *k_list_compressed(uint16_t *list, size_t base, uint64_t bits) {
    k_vector lanes = _mm512_maskz_compress_epi8(bits, k_lane_numbers());
    uint16_t *const end = list + k_popcount(bits);
    for (;; lanes = _mm512_maskz_alignr_epi32(0xffff, lanes, lanes, 4)) {
        const __m256i wide = _mm256_cvtepu8_epi16(_mm512_maskz_extracti32x4_epi32(15, lanes, 0));
        _mm256_storeu_si256((__m256i *)list,
                            _mm256_add_epi16(wide, _mm256_set1_epi16((short)base)));
        if ((list += 16) >= end)
            return end;
    }
}

/* Only here: flags, in another order, the K_LANES starts from `at` that begin with the four bytes
 * of `quad`. Sums of differences take two loads, not four. They read K_LANES + 4 bytes. */
#define K_HAS_QUADS
K_INLINE k_flags k_equal_quads(const uint8_t *at, uint32_t quad) {
    const k_vector quads = _mm512_set1_epi32((int)quad);
    return SL_COMPARED(_mm512_packus_epi16(_mm512_dbsad_epu8(quads, k_load(at), 0xe4),
                                           _mm512_dbsad_epu8(quads, k_load(at + 4), 0xe4)));
}

K_INLINE k_vector k_add_ones(k_vector counts, k_vector bytes) {
    static const uint8_t in_nibble[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const k_vector table = k_table(in_nibble);
    return _mm512_add_epi8(counts,
                           _mm512_add_epi8(k_by_nibble(table, bytes),
                                           k_by_nibble(table, _mm512_srli_epi16(bytes, 4))));
}

#endif
