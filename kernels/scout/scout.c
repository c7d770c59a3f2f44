/* Scout: compare left to right; the pattern symbol that fails runs ahead as a scout, and the
 * window follows to where it is found. It needs no tables. Worst case O(nm).
 *
 * A twin, an earlier copy of the scout in the pattern, shows that the new window cannot match.
 * The paper then slides the twin to the scout's place, which loses aabaaa in aabaabaaa. Here a
 * twin counts as a mismatch, and the scout sets out again from there. */
#include "parts/scout.h"
#include "parts/no_tables.h"

#define K_ABOUT                                                                                    \
    .name = "scout", .family = "scout", .reference = "Natrajan and Anand 2020", .min_length = 1,   \
    .worst_case = SL_YIELDING, .axes = "width=8,16,32"

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    k_sym scout = 0;
    size_t scout_index = 0; /* 0 also stands for no scout: neither can have a twin */
    for (size_t start = 0; start <= n - m;) {
        size_t j = 0;
        while (j < m && SL_SAME(t[start + j], p[j]) &&
               !(j + 1 < scout_index && SL_EQUAL(SL_READ(p[j]), scout)))
            j++;
        if (k_settle(hits, start, j == m, j))
            return;
        if (j == m) {
            scout_index = 0;
            start += SL_SHIFT(1);
        } else {
            scout = SL_READ(p[j]);
            scout_index = j;
            start = k_send_scout(scout, j, t, start, n - m);
        }
    }
}
