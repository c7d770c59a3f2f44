/* Brute force: compare every window, left to right. Worst case O(nm). */
#include "parts/no_tables.h"
#include "parts/verify.h"

#define K_ABOUT                                                                                    \
    .name = "brute-force", .family = "naive", .reference = "folklore", .min_length = 1,            \
    .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8 width=8,16,32"

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    (void)k;
    for (size_t start = 0; start <= n - pattern->m; start += SL_SHIFT(1))
        if (k_verify(pattern, t, start, hits))
            return;
}

#include "parts/guarded_search.h"
