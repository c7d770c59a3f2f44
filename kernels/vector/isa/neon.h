/* The vector layer on 64-bit Arm. A flag is a byte of all ones. */
#ifndef K_NEON_H
#define K_NEON_H

#include "vector/words.h"

#include <arm_neon.h>

#define K_LANES 16
typedef uint8x16_t k_vector;
typedef uint8x16_t k_flags;
typedef uint16_t k_mask;

K_INLINE k_vector k_load(const uint8_t *at) {
    return vld1q_u8((const uint8_t *)SL_TOUCH(at, K_LANES));
}

K_INLINE k_vector k_splat(uint8_t byte) {
    return vdupq_n_u8(byte);
}

K_INLINE k_flags k_equal(k_vector a, k_vector b) {
    return SL_COMPARED(vceqq_u8(a, b));
}

K_INLINE k_flags k_also(k_flags flags, k_vector a, k_vector b) {
    return vandq_u8(flags, k_equal(a, b));
}

K_INLINE k_flags k_either(k_flags a, k_flags b) {
    return vorrq_u8(a, b);
}

/* Arm has no instruction for this: give each lane its bit, and add up each half. */
K_INLINE uint64_t k_bits(k_flags flags) {
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
    uint8x16_t sums = vandq_u8(flags, weights);
    sums = vpaddq_u8(sums, sums);
    sums = vpaddq_u8(sums, sums);
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u16(vreinterpretq_u16_u8(sums), 0);
}

K_INLINE int k_any(k_flags flags) {
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpmaxq_u8(flags, flags)), 0) != 0;
}

#define K_MASKS 8
K_INLINE uint64_t k_nonzero_masks(const k_mask *eight) {
    const uint16x8_t masks = vld1q_u16(eight);
    return k_bits(vcombine_u8(vmovn_u16(vtstq_u16(masks, masks)), vdup_n_u8(0)));
}

K_INLINE void k_store(uint8_t *at, k_vector bytes) {
    vst1q_u8((uint8_t *)(uintptr_t)SL_TOUCH(at, K_LANES), bytes);
}

K_INLINE k_vector k_and(k_vector a, k_vector b) {
    return vandq_u8(a, b);
}

K_INLINE k_vector k_or(k_vector a, k_vector b) {
    return vorrq_u8(a, b);
}

K_INLINE size_t k_some(k_vector bytes) {
    return k_any(bytes) != 0;
}

K_INLINE k_vector k_tally(k_vector counts, k_flags flags) {
    return vsubq_u8(counts, flags);
}

K_INLINE size_t k_total(k_vector counts) {
    return vaddlvq_u8(counts);
}

/* Halves the earlier marks, and puts the flag on top. */
K_INLINE k_vector k_mark(k_vector marks, k_vector a, k_vector b, unsigned bit) {
    (void)bit;
    return vsriq_n_u8(k_equal(a, b), marks, 1);
}

typedef k_vector k_lookup;

K_INLINE k_lookup k_table(const uint8_t *sixteen) {
    return vld1q_u8(sixteen);
}

K_INLINE k_vector k_look_up(k_lookup low, k_lookup high, k_vector bytes) {
    return k_and(vqtbl1q_u8(low, k_and(bytes, k_splat(15))),
                 vqtbl1q_u8(high, vshrq_n_u8(bytes, 4)));
}

/* Of two vectors of text, the sums of neighbouring lanes' bits, each at its place in a byte. */
K_INLINE k_vector k_pack_two(const uint8_t *at, k_vector selector) {
    const k_vector weights = vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
    return vpaddq_u8(k_and(vtstq_u8(k_load(at), selector), weights),
                     k_and(vtstq_u8(k_load(at + K_LANES), selector), weights));
}

K_INLINE k_vector k_pack_plane(const uint8_t *at, k_vector bit) {
    return vpaddq_u8(vpaddq_u8(k_pack_two(at, bit), k_pack_two(at + 32, bit)),
                     vpaddq_u8(k_pack_two(at + 64, bit), k_pack_two(at + 96, bit)));
}

typedef struct {
    k_vector first, second;
} k_selector;
#define K_PACKED_BIT(i) (i)

K_INLINE k_selector k_select(unsigned first, unsigned second) {
    const k_selector selector = {k_splat((uint8_t)(1 << first)), k_splat((uint8_t)(1 << second))};
    return selector;
}

K_INLINE void k_pack(k_vector *first, k_vector *second, const uint8_t *at, k_selector selector) {
    *first = k_pack_plane(at, selector.first);
    if (second)
        *second = k_pack_plane(at, selector.second);
}

K_INLINE k_vector k_add_ones(k_vector counts, k_vector bytes) {
    return vaddq_u8(counts, vcntq_u8(bytes));
}

#endif
