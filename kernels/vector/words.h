/* Machine words: loads at any alignment, and their bits. */
#ifndef K_WORDS_H
#define K_WORDS_H

#include "parts/minimum.h"

#include <string.h>

#define K_LINE 64 /* bytes in a cache line */

#define K_EACH_BYTE UINT64_C(0x0101010101010101) /* times a byte: that byte eight times */

/* A loop over i below `count` <= 8, written out, so that no compiler leaves it a loop. */
#define K_UNROLLED(i, count, statement)                                                            \
    do {                                                                                           \
        K_TURN(0, i, count, statement)                                                             \
        K_TURN(1, i, count, statement)                                                             \
        K_TURN(2, i, count, statement)                                                             \
        K_TURN(3, i, count, statement)                                                             \
        K_TURN(4, i, count, statement)                                                             \
        K_TURN(5, i, count, statement)                                                             \
        K_TURN(6, i, count, statement)                                                             \
        K_TURN(7, i, count, statement)                                                             \
    } while (0)
#define K_TURN(turn, i, count, statement)                                                          \
    if ((count) > (turn)) {                                                                        \
        const size_t i = (count) > (turn) ? (turn) : 0; /* no warnings about unused turns */       \
        statement;                                                                                 \
    }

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

K_INLINE uint64_t k_ones_by_byte(uint64_t bits) {
    bits -= bits >> 1 & 0x55 * K_EACH_BYTE;
    bits = (bits & 0x33 * K_EACH_BYTE) + (bits >> 2 & 0x33 * K_EACH_BYTE);
    return (bits + (bits >> 4)) & 15 * K_EACH_BYTE;
}

K_INLINE size_t k_popcount(uint64_t bits) {
#if defined(K_ISA_AVX512) || defined(K_ISA_AVX2) || defined(K_ISA_NEON)
    return (size_t)__builtin_popcountll(bits);
#else
    return (size_t)(k_ones_by_byte(bits) * K_EACH_BYTE >> 56);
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

/* Prefetches `bytes` <= 512, from `ahead` bytes after `at`; nothing if that is 0. */
K_INLINE void k_prefetch_lines(const uint8_t *at, size_t ahead, size_t bytes) {
    if (ahead > 0)
        K_UNROLLED(line, bytes / K_LINE, k_prefetch(at, ahead + line * K_LINE));
}

#endif
