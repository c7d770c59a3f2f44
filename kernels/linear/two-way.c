/* Two-Way on its own. The algorithm is in two_way.h, since other searches hand over to it. */
#include "kernel.h"
#include "linear/two_way.h"

#define K_ABOUT                                                                                    \
    .name = "two-way", .family = "linear", .reference = "Crochemore and Perrin 1991",              \
    .min_length = 1, .worst_case = SL_LINEAR, .axes = "width=8,16,32"

typedef sl_factorisation k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    *k = sl_factorise(p, m, sizeof *p);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    sl_two_way(*k, p, m, t, 0, n - m, sizeof *p, hits);
}
