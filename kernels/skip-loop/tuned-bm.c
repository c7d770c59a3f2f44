/* Tuned Boyer-Moore: an unrolled skip loop on the last symbol (ufast), a guard on the rarest other
 * one, a forward match, and a shift to the last symbol's previous copy (md2). Worst case O(nm).
 *
 * The paper ends its skip loop by a sentinel after the text; bounds=checked tests for the end. */
#include "parts/bad_symbol.h"
#include "parts/compare.h"
#include "parts/positions.h"

#define K_ABOUT                                                                                    \
    .name = "tuned-bm", .family = "skip-loop", .reference = "Hume and Sunday 1991",                \
    .min_length = 1, .worst_case = SL_YIELDING,                                                    \
    .axes = "unroll=3,1-6 table=int,char,unsigned bounds=checked,sentinel"

typedef struct {
    size_t guard_at, md2;
    k_sym last_symbol, guard;
    k_shifts d0; /* 0 for the last symbol, so that spare steps of the skip loop stand still */
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    k->last_symbol = SL_READ(p[m - 1]);
    k_skip_shifts(&k->d0, p, m - 1);
    k->guard_at = k_rarest(p, m, hints, m - 1);
    k->guard = SL_READ(p[k->guard_at]);
    k->md2 = k_distance(p, m - 1);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const k_sym *const ends = t + m - 1, guard = k->guard;
    const size_t last = n - m, guard_at = k->guard_at, md2 = k->md2;
#if defined(K_BOUNDS_SENTINEL)
    memset((k_sym *)t + n, k->last_symbol, m);
    const int checked = 0;
#else
    const int checked = 1;
#endif
    const size_t roomy = k_starts(last, K_UNROLL * m); /* below it, a round stays in the text */
    for (size_t start = 0; start <= last; start += SL_SHIFT(md2)) {
        size_t step = k_shift_of(&k->d0, SL_READ(ends[start]));
        while (step != 0 && (!checked || start < roomy))
            SL_REPEAT(K_UNROLL,
                      (start += SL_SHIFT(step), step = k_shift_of(&k->d0, SL_READ(ends[start]))));
        while (step != 0 && (start += SL_SHIFT(step)) <= last)
            step = k_shift_of(&k->d0, SL_READ(ends[start]));
        if (start > last)
            return;
        if (!SL_EQUAL(SL_READ(t[start + guard_at]), guard))
            continue;
        const size_t agreed = k_forward(p, t + start, 0, m - 1);
        if (k_settle(hits, start, agreed == m - 1, agreed))
            return;
    }
}
