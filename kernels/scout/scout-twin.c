/* Scout Twin: Scout, with each symbol's first copy in the pattern worked out beforehand, so that
 * the window can slide on until that twin lies where the scout was found. Worst case O(nm).
 *
 * The paper always slides, which loses abaa in ababaa. Here the twin must lie on text that the
 * scout has seen. */
#include "parts/scout.h"

#define K_ABOUT                                                                                    \
    .name = "scout-twin", .family = "scout", .reference = "Natrajan and Anand 2020",               \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "width=8,16,32"

typedef struct {
    size_t unused;
} k_tables;

/* The twins, then the first indices of the distinct symbols. */
#define K_EXTRA_BYTES(m) (2 * (m) * sizeof(size_t))

/* Only distinct symbols are searched: O(m) for each, with no table as large as the alphabet. */
K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    size_t *twin = K_EXTRA(size_t, k), *firsts = twin + m;
    size_t distinct = 0;
    for (size_t j = 0; j < m; j++) {
        const k_sym c = SL_READ(p[j]);
        size_t first = j;
        for (size_t i = 0; i < distinct && first == j; i++) {
            const size_t other = SL_READ(firsts[i]);
            if (SL_READ(p[other]) == c)
                first = other;
        }
        if (first == j) {
            SL_WRITE(firsts[distinct], j);
            distinct++;
        }
        SL_WRITE(twin[j], first);
    }
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    for (size_t start = 0; start <= n - m;) {
        const size_t j = k_forward(p, t + start, 0, m);
        if (k_settle(hits, start, j == m, j))
            return;
        if (j == m) {
            start += SL_SHIFT(1);
            continue;
        }
        const size_t origin = start + j;
        start = k_send_scout(SL_READ(p[j]), j, t, start, n - m);
        const size_t twin = SL_READ(K_EXTRA(const size_t, k)[j]);
        if (twin < j && start + twin >= origin)
            start += SL_SHIFT(j - twin);
    }
}
