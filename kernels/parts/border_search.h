/* The search that never backs up in the text, over a table of borders that the kernel prepares.
 * Each comparison moves on the text position or the window, so there are fewer than 2n. */
#ifndef K_BORDER_SEARCH_H
#define K_BORDER_SEARCH_H

#include "parts/borders.h"
#include "parts/compare.h"

typedef struct {
    size_t unused;
} k_tables;

#define K_EXTRA_BYTES(m) (((m) + 1) * sizeof(ptrdiff_t))

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    for (size_t start = 0, known = 0; start <= n - m;) {
        const size_t matched = k_forward(p, t + start, known, m);
        if (matched == m && sl_found(hits, start))
            return;
        known = k_fall_back(K_EXTRA(const ptrdiff_t, k), matched, &start);
    }
}

#endif
