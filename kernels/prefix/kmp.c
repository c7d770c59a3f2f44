/* Knuth, Morris and Pratt: as Morris and Pratt, but passing over the borders that would fail on
 * the same symbol again. Worst case O(n). */
#include "parts/border_search.h"

#define K_ABOUT                                                                                    \
    .name = "kmp", .family = "prefix", .reference = "Knuth, Morris and Pratt 1977",                \
    .min_length = 1, .worst_case = SL_LINEAR, .axes = "width=8,16,32"

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_strict_borders(K_EXTRA(ptrdiff_t, k), p, m);
}
