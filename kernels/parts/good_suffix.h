/* The shifts of a right-to-left scan, in linear time. They are indexed by what k_backward
 * returns: j + 1 for a mismatch at j, and 0 for a match, which shifts by the pattern's period. */
#ifndef K_GOOD_SUFFIX_H
#define K_GOOD_SUFFIX_H

#include "parts/sizes.h"

/* overlap[d], for d from 0 to m: how many symbols agree, from the right, between the pattern and
 * itself moved right by d. It is m - d when d is a period. */
K_INLINE void k_overlaps(size_t *overlap, const k_sym *p, size_t m) {
    size_t best = 0, reach = 0; /* the d seen so far with the greatest d + overlap[d], and that */
    SL_WRITE(overlap[0], m);
    for (size_t d = 1; d <= m; d++) {
        size_t length = d < reach ? k_min(reach - d, SL_READ(overlap[d - best])) : 0;
        while (d + length < m && SL_READ(p[m - 1 - length]) == SL_READ(p[m - 1 - d - length]))
            length++;
        SL_WRITE(overlap[d], length);
        if (d + length > reach) {
            best = d;
            reach = d + length;
        }
    }
}

/* The least period of the pattern that is `least` (1 to m) or more. */
K_INLINE size_t k_period_from(const size_t *overlap, size_t m, size_t least) {
    while (SL_READ(overlap[least]) != m - least)
        least++;
    return least;
}

#define K_GOOD_SUFFIX_BYTES(m) (2 * ((m) + 1) * sizeof(size_t))

/* Boyer and Moore's delta 2, as moves of the window: the least that keeps the matched suffix
 * matched and changes the symbol that failed. Its m + 1 entries are followed by the overlaps. */
K_INLINE void k_good_suffixes(size_t *good, const k_sym *p, size_t m) {
    size_t *overlap = good + m + 1;
    k_overlaps(overlap, p, m);
    size_t period = k_period_from(overlap, m, 1);
    for (size_t left = 0; left <= m; left++) {
        if (period < left)
            period = k_period_from(overlap, m, left);
        SL_WRITE(good[left], period);
    }
    for (size_t d = m - 1; d > 0; d--) {
        const size_t length = SL_READ(overlap[d]);
        if (length < m - d)
            SL_WRITE(good[m - length], d);
    }
}

#endif
