/* Boyer and Moore: compare right to left, and take the greater of two shifts, one from the text
 * symbol that failed and one from the suffix that matched. O(n) to the first match, but O(nm) for
 * all matches of a periodic pattern. */
#include "parts/boyer_moore.h"

#define K_ABOUT                                                                                    \
    .name = "boyer-moore", .family = "boyer-moore", .reference = "Boyer and Moore 1977",           \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = ""

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    for (size_t start = 0; start <= n - m;) {
        const size_t left = k_backward(p, t + start, 0, m);
        if (k_settle(hits, start, left == 0, m - left))
            return;
        start += SL_SHIFT(k_greater_shift(k, t + start, m, left));
    }
}
