/* Brute force: compare every window, left to right. Worst case O(nm). */
#include "kernel.h"
#include "parts/no_tables.h"

#define K_ABOUT                                                                                    \
    .name = "brute-force", .family = "naive", .reference = "folklore", .min_length = 1,            \
    .worst_case = SL_YIELDING, .axes = "width=8,16,32"

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    for (size_t start = 0; start <= n - m; start += SL_SHIFT(1)) {
        size_t j = 0;
        while (j < m && SL_SAME(t[start + j], p[j]))
            j++;
        if ((j == m && sl_found(hits, start)) || sl_gives_up(hits, start + 1, j))
            return;
    }
}
