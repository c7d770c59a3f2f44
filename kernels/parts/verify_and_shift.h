/* Ends a kernel whose search is: verify the window, then move it by k_next_shift, which reads
 * K_LOOKAHEAD symbols past the window. `unroll` windows are tried between tests for the end. */
#ifndef K_VERIFY_AND_SHIFT_H
#define K_VERIFY_AND_SHIFT_H

#include "parts/verify.h"

K_INLINE int k_advance(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t *start,
                       sl_hits *hits) {
    if (k_verify(pattern, t, *start, hits))
        return 1;
    *start += SL_SHIFT(k_next_shift(k, t + *start, pattern->m));
    return 0;
}

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    const size_t reach = pattern->m + K_LOOKAHEAD; /* also the longest shift */
    size_t start = 0;
#if K_UNROLL > 1
    for (const size_t roomy = k_starts(n, K_UNROLL * reach); start < roomy;) {
        int done = 0;
        SL_REPEAT(K_UNROLL, done = done || k_advance(k, pattern, t, &start, hits));
        if (done)
            return;
    }
#endif
    for (const size_t end = k_starts(n, reach); start < end;)
        if (k_advance(k, pattern, t, &start, hits))
            return;
#if K_LOOKAHEAD > 0
    for (; start <= n - pattern->m; start += SL_SHIFT(1))
        if (k_verify(pattern, t, start, hits))
            return;
#endif
}

#include "parts/guarded_search.h"

#endif
