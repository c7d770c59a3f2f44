/* Machine words: loads at any alignment, and their bits. */
#ifndef K_WORDS_H
#define K_WORDS_H

#include "kernel.h"

#include <string.h>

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
    return (size_t)(bits * UINT64_C(0x0101010101010101) >> 56);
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

K_INLINE size_t k_min(size_t a, size_t b) {
    return a < b ? a : b;
}

#endif
