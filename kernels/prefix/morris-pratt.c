/* Morris and Pratt: after a mismatch, keep the longest border of the part that matched, and go on
 * from the same place in the text. Worst case O(n). */
#include "parts/border_search.h"

#define K_ABOUT                                                                                    \
    .name = "morris-pratt", .family = "prefix", .reference = "Morris and Pratt 1970",              \
    .min_length = 1, .worst_case = SL_LINEAR, .axes = ""

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_borders(K_EXTRA(ptrdiff_t, k), p, m);
}
