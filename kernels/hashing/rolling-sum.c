/* Rolling Sum: Karp and Rabin's search with the sum of the window's symbols as its signature, which
 * takes no multiply or divide. Worst case O(nm): every anagram of the pattern is verified. */
#include "kernel.h"

#define K_ABOUT                                                                                    \
    .name = "rolling-sum", .family = "hashing", .reference = "Natrajan and Anand 2020",            \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "width=8,16,32"

typedef struct {
    uint64_t signature;
} k_tables;

K_INLINE uint64_t k_append(uint64_t signature, k_sym c) {
    return signature + c;
}

K_INLINE uint64_t k_remove(const k_tables *k, uint64_t signature, k_sym c) {
    (void)k;
    return signature - c;
}

#include "parts/rolling.h"
