/* Machine words: loads at any alignment, and their bits. */
#ifndef K_WORDS_H
#define K_WORDS_H

#include "kernel.h"

#include <string.h>

#define K_LINE 64 /* bytes in a cache line */

#define K_EACH_BYTE UINT64_C(0x0101010101010101) /* times a byte: that byte eight times */

#if defined(__GNUC__)
#define K_RESTRICT __restrict__
#else
#define K_RESTRICT
#endif

#define K_EIGHT_TIMES(expression)                                                                  \
    do {                                                                                           \
        SL_REPEAT(4, expression);                                                                  \
        SL_REPEAT(4, expression);                                                                  \
    } while (0)

/* In the machine's byte order. */
K_INLINE uint64_t k_load64(const uint8_t *at) {
    uint64_t word;
    memcpy(&word, SL_TOUCH(at, sizeof word), sizeof word);
    return word;
}

K_INLINE uint32_t k_load32(const uint8_t *at) {
    uint32_t word;
    memcpy(&word, SL_TOUCH(at, sizeof word), sizeof word);
    return word;
}

K_INLINE size_t k_popcount(uint64_t bits) {
#if defined(K_ISA_AVX512) || defined(K_ISA_AVX2) || defined(K_ISA_NEON)
    return (size_t)__builtin_popcountll(bits);
#else
    bits -= bits >> 1 & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + (bits >> 2 & UINT64_C(0x3333333333333333));
    bits = (bits + (bits >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return (size_t)(bits * K_EACH_BYTE >> 56);
#endif
}

/* The index of the lowest bit that is set. There must be one. */
K_INLINE size_t k_lowest(uint64_t bits) {
#if defined(__GNUC__)
    return (size_t)__builtin_ctzll(bits);
#else
    return k_popcount(~bits & (bits - 1));
#endif
}

/* The same, but any value will do if there is none. */
K_INLINE size_t k_lowest_or_any(uint64_t bits) {
#if defined(K_ISA_AVX512) || defined(K_ISA_AVX2)
    return (size_t)__builtin_ia32_tzcnt_u64(bits);
#else
    return k_lowest(bits | UINT64_C(1) << 63);
#endif
}

K_INLINE size_t k_min(size_t a, size_t b) {
    return a < b ? a : b;
}

/* The bytes from `at` up to the next multiple of `alignment`, a power of two. */
K_INLINE size_t k_gap(const uint8_t *at, size_t alignment) {
    return (size_t)(0 - (uintptr_t)at) % alignment;
}

/* The value, hidden from the optimiser, which would give each step of an unrolled loop a pointer
 * of its own, and run out of registers. */
K_INLINE uintptr_t k_opaque(uintptr_t value) {
#if defined(__GNUC__)
    __asm__("" : "+r"(value));
#endif
    return value;
}

/* A hint, which may point beyond the text: it reads nothing and cannot fault. */
K_INLINE void k_prefetch(const uint8_t *at, size_t ahead) {
#if defined(__GNUC__)
    __builtin_prefetch((const void *)((uintptr_t)at + ahead));
#else
    (void)at, (void)ahead;
#endif
}

#endif
