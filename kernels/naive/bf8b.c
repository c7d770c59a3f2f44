/* BF8b: brute force for 8 to 16 bytes, which two words cover, so there is no match loop.
 * At most 2n comparisons. */
#include "parts/compare.h"
#include "parts/no_tables.h"

#define K_ABOUT                                                                                    \
    .name = "bf8b", .family = "naive", .reference = "Pakalen, Tarhio and Watson 2021",             \
    .min_length = 8, .max_length = 16, .worst_case = SL_LINEAR, .axes = ""

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    const uint64_t head = k_word(p, 8);
    const uint64_t tail = k_word(p + m - 8, 8);
    for (size_t start = 0; start <= n - m; start += SL_SHIFT(1))
        if (SL_EQUAL(k_word(t + start, 8), head) && SL_EQUAL(k_word(t + start + m - 8, 8), tail) &&
            sl_found(hits, start))
            return;
}
