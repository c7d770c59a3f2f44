/* Raita: Horspool, testing the last, middle and first symbols before the rest, since neighbouring
 * symbols of real text tend to match together. Worst case O(nm). */
#include "parts/bad_symbol.h"
#include "parts/verify.h"

#define K_ABOUT                                                                                    \
    .name = "raita", .family = "skip-loop", .reference = "Raita 1992", .min_length = 1,            \
    .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"

typedef struct {
    k_shifts by_last;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_horspool_shifts(&k->by_last, p, m);
}

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    const size_t m = pattern->m;
    const k_sym first = SL_READ(pattern->p[0]);
    const k_sym middle = SL_READ(pattern->p[m / 2]);
    const k_sym last = SL_READ(pattern->p[m - 1]);
    for (size_t start = 0; start <= n - m;) {
        const k_sym c = SL_READ(t[start + m - 1]);
        if (SL_EQUAL(c, last) && SL_EQUAL(SL_READ(t[start + m / 2]), middle) &&
            SL_EQUAL(SL_READ(t[start]), first) && k_verify_part(pattern, t, start, 1, m - 1, hits))
            return;
        start += SL_SHIFT(k_shift_of(&k->by_last, c));
    }
}

#include "parts/guarded_search.h"
