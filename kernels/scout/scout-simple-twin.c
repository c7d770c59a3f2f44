/* Scout Simple Twin: Scout Simple, sliding on until the first copy of the pattern's last symbol
 * lies where the scout was found. Worst case O(nm).
 *
 * The paper gives only its name and its counts. Sliding always would lose aa in baa; here the
 * twin must lie on text that the scout has seen. */
#include "parts/scout.h"

#define K_ABOUT                                                                                    \
    .name = "scout-simple-twin", .family = "scout", .reference = "Natrajan and Anand 2020",        \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "width=8,16,32"

typedef struct {
    size_t twin;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    const k_sym scout = SL_READ(p[m - 1]);
    size_t twin = 0;
    while (twin < m - 1 && !SL_EQUAL(SL_READ(p[twin]), scout))
        twin++;
    k->twin = twin;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const size_t slide = m - 1 - k->twin;
    for (size_t start = 0; start <= n - m;) {
        const size_t j = k_forward(p, t + start, 0, m);
        if (k_settle(hits, start, j == m, j))
            return;
        const size_t from = start;
        start =
            j == m ? start + SL_SHIFT(1) : k_send_scout(SL_READ(p[m - 1]), m - 1, t, start, n - m);
        if (slide > 0 && start - from > slide)
            start += SL_SHIFT(slide);
    }
}
