/* Not So Naive: test the second symbol first. Whether the pattern's first two symbols are equal
 * says which outcome of that test rules out the next window too. Worst case O(nm). */
#include "parts/no_tables.h"
#include "parts/verify.h"

#define K_ABOUT                                                                                    \
    .name = "not-so-naive", .family = "naive", .reference = "Hancart 1993", .min_length = 2,       \
    .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    (void)k;
    const k_sym first = SL_READ(pattern->p[0]);
    const k_sym second = SL_READ(pattern->p[1]);
    const size_t if_failed = first == second ? 2 : 1, if_passed = 3 - if_failed;
    for (size_t start = 0; start <= n - pattern->m;) {
        if (!SL_EQUAL(SL_READ(t[start + 1]), second)) {
            start += SL_SHIFT(if_failed);
            continue;
        }
        /* A guard covers the first symbol. */
        if ((pattern->guarded || SL_EQUAL(SL_READ(t[start]), first)) &&
            k_verify_part(pattern, t, start, 2, pattern->m, hits))
            return;
        start += SL_SHIFT(if_passed);
    }
}

#include "parts/guarded_search.h"
