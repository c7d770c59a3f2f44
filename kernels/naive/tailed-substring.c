/* Tailed Substring: step to a window in which one symbol matches, verify, and shift to that
 * symbol's previous copy. The first windows try each symbol in turn, from the right; the rest use
 * the one that shifted furthest. It needs no tables. Worst case O(nm). */
#include "parts/no_tables.h"
#include "parts/positions.h"
#include "parts/step.h"
#include "parts/verify.h"

#define K_ABOUT                                                                                    \
    .name = "tailed-substring", .family = "naive", .reference = "Cantone and Faro 2004",           \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"

/* Steps to the next window with `c` at index i, and verifies it. Nonzero: return now. */
K_INLINE int k_try_next(const k_pattern *pattern, k_sym c, size_t i, const k_sym *t, size_t *start,
                        size_t last, sl_hits *hits) {
    *start = k_step_to(t + i, c, *start, last);
    return *start > last || k_verify(pattern, t, *start, hits);
}

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    (void)k;
    const size_t last = n - pattern->m;
    size_t start = 0, best = pattern->m - 1, longest = 1;
    for (size_t i = best; i >= longest; i--) {
        if (k_try_next(pattern, SL_READ(pattern->p[i]), i, t, &start, last, hits))
            return;
        const size_t distance = k_distance(pattern->p, i);
        if (distance > longest) {
            longest = distance;
            best = i;
        }
        start += SL_SHIFT(distance);
    }
    const k_sym tail = SL_READ(pattern->p[best]);
    while (!k_try_next(pattern, tail, best, t, &start, last, hits))
        start += SL_SHIFT(longest);
}

#include "parts/guarded_search.h"
