/* Karp and Rabin: the window's signature is its value as a number in base 256, modulo a prime.
 * The default is the greatest prime below 2^24; 101 comes nearest to Natrajan and Anand's counts.
 * Worst case O(nm). */
#include "kernel.h"

#define K_ABOUT                                                                                    \
    .name = "karp-rabin", .family = "hashing", .reference = "Karp and Rabin 1987",                 \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "modulus=16777213,101"

typedef struct {
    uint64_t signature;
    uint64_t first_weight;
} k_tables;

K_INLINE uint64_t k_append(uint64_t signature, k_sym c) {
    return SL_HEAVY((SL_HEAVY(signature * 256) + c) % K_MODULUS);
}

/* 256^(m - 1): what the window's first symbol is multiplied by. */
K_INLINE uint64_t k_first_weight(size_t m) {
    uint64_t weight = 1;
    for (size_t i = 1; i < m; i++)
        weight = k_append(weight, 0);
    return weight;
}

/* A multiple of the modulus keeps the difference positive; k_append reduces it. */
K_INLINE uint64_t k_remove(const k_tables *k, uint64_t signature, k_sym c) {
    return signature + (uint64_t)256 * K_MODULUS - SL_HEAVY(c * k->first_weight);
}

#include "parts/rolling.h"
