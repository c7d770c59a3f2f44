/* Scout Simple: whatever fails, the scout is the pattern's last symbol, and there are no twins.
 * Worst case O(nm). */
#include "parts/no_tables.h"
#include "parts/scout.h"

#define K_ABOUT                                                                                    \
    .name = "scout-simple", .family = "scout", .reference = "Natrajan and Anand 2020",             \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "width=8,16,32"

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    for (size_t start = 0; start <= n - m;) {
        const size_t j = k_forward(p, t + start, 0, m);
        if (k_settle(hits, start, j == m, j))
            return;
        if (j == m)
            start += SL_SHIFT(1);
        else
            start = k_send_scout(SL_READ(p[m - 1]), m - 1, t, start, n - m);
    }
}
