/* Ends a kernel that has the `guard` axis: makes k_search of its k_scan. A pattern shorter than
 * the guard gets an unguarded copy of the loop, so that no window has to test the length. */
#ifndef K_GUARDED_SEARCH_H
#define K_GUARDED_SEARCH_H

#include "parts/verify.h"

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
#if K_GUARD > 1
    if (m >= K_GUARD) {
        const k_pattern guarded = {p, m, 1, k_word(p, K_GUARD)};
        k_scan(k, &guarded, t, n, hits);
        return;
    }
#endif
    const k_pattern plain = k_unguarded(p, m);
    k_scan(k, &plain, t, n, hits);
}

#endif
