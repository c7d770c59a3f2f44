/* Two-Way (Crochemore and Perrin 1991): cut the pattern at a critical position; compare the right
 * part forwards, then the left part backwards. Under 2n comparisons, in constant space. */
#include "kernel.h"

#define K_ABOUT                                                                                    \
    .name = "two-way", .family = "linear", .reference = "Crochemore and Perrin 1991",              \
    .min_length = 1, .worst_case = SL_LINEAR, .axes = "width=8,16,32"

typedef struct {
    size_t cut;   /* where the right part starts */
    size_t shift; /* once the right part has matched */
    size_t kept;  /* symbols known to match after that shift: none unless the pattern is periodic */
} k_tables;

typedef struct {
    size_t start, period;
} k_suffix;

/* The greatest suffix under the symbols' order, or under its reverse. */
K_INLINE k_suffix k_greatest_suffix(const k_sym *p, size_t m, int reversed) {
    k_suffix best = {0, 1};
    size_t rival = 1, agreed = 0;
    while (rival + agreed < m) {
        const k_sym ours = SL_READ(p[best.start + agreed]), theirs = SL_READ(p[rival + agreed]);
        if (SL_EQUAL(ours, theirs)) {
            if (++agreed < best.period)
                continue;
            rival += best.period;
        } else if ((theirs < ours) != reversed) {
            rival += agreed + 1;
            best.period = rival - best.start;
        } else {
            best.start = rival++;
            best.period = 1;
        }
        agreed = 0;
    }
    return best;
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    const k_suffix one = k_greatest_suffix(p, m, 0), other = k_greatest_suffix(p, m, 1);
    const k_suffix right = one.start > other.start ? one : other;
    const size_t cut = right.start;
    size_t repeated = 0;
    while (repeated < cut && SL_SAME(p[repeated], p[right.period + repeated]))
        repeated++;
    const int periodic = repeated == cut;
    k->cut = cut;
    k->shift = periodic ? right.period : (cut > m - cut ? cut : m - cut) + 1;
    k->kept = periodic ? m - right.period : 0;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const size_t cut = k->cut, shift = k->shift, kept = k->kept;
    size_t known = 0;
    for (size_t start = 0; start <= n - m;) {
        size_t right = cut > known ? cut : known;
        while (right < m && SL_SAME(t[start + right], p[right]))
            right++;
        if (right < m) {
            start += SL_SHIFT(right - cut + 1);
            known = 0;
            continue;
        }
        size_t left = cut;
        while (left > known && SL_SAME(t[start + left - 1], p[left - 1]))
            left--;
        if (left <= known && sl_found(hits, start))
            return;
        start += SL_SHIFT(shift);
        known = kept;
    }
}
