/* The vector layer on 64-bit Arm. A flag is a byte of all ones. */
#ifndef K_NEON_H
#define K_NEON_H

#include "kernel.h"

#include <arm_neon.h>

#define K_LANES 16
typedef uint8x16_t k_vector;
typedef uint8x16_t k_flags;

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

#endif
