/* The search that never backs up in the text, over a table of borders that the kernel prepares.
 * Each comparison moves on the text position or the window, so there are at most 2n. */
#ifndef K_BORDER_SEARCH_H
#define K_BORDER_SEARCH_H

#include "parts/borders.h"

typedef struct {
    size_t unused;
} k_tables;

#define K_EXTRA_BYTES(m) (((m) + 1) * sizeof(ptrdiff_t))

/* Shifts the window, so that only a border of the `matched` symbols stays in it. */
K_INLINE ptrdiff_t k_fall_back(const k_tables *k, ptrdiff_t matched) {
    const ptrdiff_t border = SL_READ(K_EXTRA(const ptrdiff_t, k)[matched]);
    (void)SL_SHIFT(matched - border);
    return border;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    ptrdiff_t matched = 0;
    for (size_t i = 0; i < n; i++) {
        while (matched >= 0 && !SL_SAME(t[i], p[matched]))
            matched = k_fall_back(k, matched);
        if (++matched == (ptrdiff_t)m) {
            if (sl_found(hits, i + 1 - m))
                return;
            matched = k_fall_back(k, matched);
        }
    }
}

#endif
