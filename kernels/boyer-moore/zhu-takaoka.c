/* Zhu and Takaoka: Boyer and Moore, with a bad-character shift from the window's last two
 * symbols. Worst case O(nm). */
#include "parts/compare.h"
#include "parts/good_suffix.h"
#include "parts/pair_shifts.h"

#define K_ABOUT                                                                                    \
    .name = "zhu-takaoka", .family = "boyer-moore", .reference = "Zhu and Takaoka 1987",           \
    .min_length = 2, .worst_case = SL_YIELDING, .axes = ""

typedef struct {
    k_pair_shifts by_last_two;
} k_tables;

#define K_EXTRA_BYTES(m) K_GOOD_SUFFIX_BYTES(m)

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_align_pairs(&k->by_last_two, p, 1, m - 1, m - 2);
    k_good_suffixes(K_EXTRA(size_t, k), p, m);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    for (size_t start = 0; start <= n - m;) {
        const size_t left = k_backward(p, t + start, 0, m);
        if (k_settle(hits, start, left == 0, m - left))
            return;
        size_t shift = SL_READ(K_EXTRA(const size_t, k)[left]);
        if (left > 0)
            shift = k_max(shift, k_pair_shift(&k->by_last_two, k_read_pair(t + start + m - 2)));
        start += SL_SHIFT(shift);
    }
}
