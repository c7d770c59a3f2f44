/* Scout Sunday: on a mismatch, take Quick Search's shift, and send the scout on from there.
 * Worst case O(nm).
 *
 * The paper only sketches it. The scout must begin in the window that the shift reached:
 * beginning one further on loses a in ba. */
#include "parts/bad_symbol.h"
#include "parts/compare.h"
#include "parts/step.h"

#define K_ABOUT                                                                                    \
    .name = "scout-sunday", .family = "scout", .reference = "Natrajan and Anand 2020",             \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "width=8,16,32"

typedef struct {
    k_shifts by_next;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_sunday_shifts(&k->by_next, p, m);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    for (size_t start = 0; start <= n - m;) {
        const size_t j = k_forward(p, t + start, 0, m);
        if (k_settle(hits, start, j == m, j) || start == n - m)
            return;
        start += SL_SHIFT(k_shift_of(&k->by_next, SL_READ(t[start + m])));
        if (j < m)
            start = k_step_to(t + j, SL_READ(p[j]), start, n - m);
    }
}
