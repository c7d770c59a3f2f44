/* The vector layer in plain C: eight lanes in a word. A flag is the top bit of its byte. */
#ifndef K_PORTABLE_H
#define K_PORTABLE_H

#include "vector/words.h"

#define K_LANES 8
typedef uint64_t k_vector;
typedef uint64_t k_flags;

/* Lane 0 is the low byte in either byte order. Compilers make one load of this. */
K_INLINE k_vector k_load(const uint8_t *at) {
    const uint8_t *b = (const uint8_t *)SL_TOUCH(at, K_LANES);
    return (uint64_t)b[0] | (uint64_t)b[1] << 8 | (uint64_t)b[2] << 16 | (uint64_t)b[3] << 24 |
           (uint64_t)b[4] << 32 | (uint64_t)b[5] << 40 | (uint64_t)b[6] << 48 |
           (uint64_t)b[7] << 56;
}

K_INLINE k_vector k_splat(uint8_t byte) {
    return byte * UINT64_C(0x0101010101010101);
}

/* Adding 127 to the low seven bits of a difference sets its top bit unless they are zero. */
K_INLINE k_flags k_equal(k_vector a, k_vector b) {
    const uint64_t difference = a ^ b, low = k_splat(127);
    return SL_COMPARED(~(((difference & low) + low) | difference | low));
}

K_INLINE k_flags k_also(k_flags flags, k_vector a, k_vector b) {
    return flags & k_equal(a, b);
}

K_INLINE k_flags k_either(k_flags a, k_flags b) {
    return a | b;
}

/* The multiplication moves the eight flags, with no carries, into the top byte. */
K_INLINE uint64_t k_bits(k_flags flags) {
    return flags * UINT64_C(0x0002040810204081) >> 56;
}

K_INLINE int k_any(k_flags flags) {
    return flags != 0;
}

#endif
