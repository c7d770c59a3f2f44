/* Two Sliding Windows: Berry and Ravindran's search from both ends of the text, until the windows
 * meet. That finds matches out of order, so it only counts: for the first match or for every
 * offset, the left window runs alone. Worst case O(nm). */
#include "parts/pair_shifts.h"
#include "parts/verify.h"

#define K_ABOUT                                                                                    \
    .name = "two-sliding-window", .family = "skip-loop", .reference = "Hudaib and others 2008",    \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"

typedef struct {
    k_pair_shifts rightwards, leftwards;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_berry_ravindran_shifts(&k->rightwards, p, 1, m);
    k_berry_ravindran_shifts(&k->leftwards, p + m - 1, -1, m);
}

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    /* A search that may have to hand over must also keep to the order of the text. */
    const int both = hits->mode == SL_COUNT && hits->allowance == SL_NONE;
    size_t left = 0, right = n - pattern->m;
    while (left + 2 <= right) {
        if (k_verify(pattern, t, left, hits))
            return;
        left += SL_SHIFT(k_pair_shift(&k->rightwards, k_read_pair(t + left + pattern->m)));
        if (both) {
            k_verify(pattern, t, right, hits);
            const k_sym nearer = SL_READ(t[right - 1]);
            const size_t pair = k_pair(nearer, SL_READ(t[right - 2]));
            right = k_excess(right, SL_SHIFT(k_pair_shift(&k->leftwards, pair)));
        }
    }
    while (left <= right && !k_verify(pattern, t, left, hits))
        left += SL_SHIFT(1);
}

#include "parts/guarded_search.h"
