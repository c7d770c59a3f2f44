/* Scout Variant: Scout, testing for a twin before comparing with the text. Worst case O(nm).
 *
 * The paper slides at every twin, which loses abaa in ababaa. Here the twin must lie on text that
 * the scout has seen. */
#include "parts/no_tables.h"
#include "parts/scout.h"

#define K_ABOUT                                                                                    \
    .name = "scout-variant", .family = "scout", .reference = "Natrajan and Anand 2020",            \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "width=8,16,32"

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    k_sym scout = 0;
    size_t origin = 0, found = 0; /* where in the text the scout set out, and where it stopped */
    for (size_t start = 0; start <= n - m;) {
        k_sym c = 0;
        int twin = 0;
        size_t j = 0;
        for (; j < m; j++) {
            c = SL_READ(p[j]);
            twin = start + j + 1 < found && SL_EQUAL(c, scout) && start + j >= origin;
            if (twin || !SL_EQUAL(SL_READ(t[start + j]), c))
                break;
        }
        if (k_settle(hits, start, j == m, j))
            return;
        if (j == m) {
            found = 0;
            start += SL_SHIFT(1);
        } else if (twin) {
            start += SL_SHIFT(found - j - start);
        } else {
            scout = c;
            origin = start + j;
            start = k_send_scout(scout, j, t, start, n - m);
            found = start + j;
        }
    }
}
