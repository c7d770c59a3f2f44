/* Hume and Sunday's frame: skip, match, shift, each chosen at compile time by K_SKIP_*, K_MATCH_*
 * and K_SHIFT_*. The toolkit kernel has them as axes; a named algorithm defines them. */
#ifndef K_TOOLKIT_H
#define K_TOOLKIT_H

#include "parts/toolkit_choices.h"

#include "parts/compare.h"
#include "parts/toolkit_skip.h"

#if defined(K_USES_ORDER)
#include "parts/scan_order.h"
#elif defined(K_USES_KMP)
#include "parts/borders.h"
#elif defined(K_USES_D2) || defined(K_SHIFT_GD2)
#include "parts/good_suffix.h"
#endif

#if defined(K_USES_TD2) || defined(K_SHIFT_GD2)
#define K_MAX_LENGTH K_COSTLY_LENGTH
#elif defined(K_SKIP_FAST)
#define K_MAX_LENGTH (K_LARGE - 1)
#else
#define K_MAX_LENGTH 0
#endif

/* memcmp does not say how much work it did. */
#if defined(K_USES_MEMCMP)
#define K_WORST_CASE SL_QUADRATIC
#else
#define K_WORST_CASE SL_YIELDING
#endif

/* What the search keeps in registers. */
typedef struct {
    size_t skip_at, guard_at, md2;
    k_sym skip_symbol, guard_symbol;
} k_plan;

typedef struct {
    k_plan plan;
#if defined(K_SKIPS_BY_TABLE)
    k_shifts d0;
#endif
#if defined(K_USES_SD1)
    k_shifts sd1;
#elif defined(K_USES_D1)
    k_shifts d1;
#endif
} k_tables;

/* After the tables: m + 1 shifts, one for each outcome of the match; then the scan order, or the
 * overlaps that the shifts are made from; then, for gd2, a table of symbols for each index. */
#if defined(K_SHIFT_GD2)
#define K_EXTRA_BYTES(m) (2 * ((m) + 1) * sizeof(size_t) + (m) * sizeof(k_shifts))
#define K_GD2(type, tables, m) ((type *)(K_EXTRA(const size_t, tables) + 2 * ((m) + 1)))
#elif defined(K_USES_ORDER) || defined(K_USES_D2)
#define K_EXTRA_BYTES(m) (2 * ((m) + 1) * sizeof(size_t))
#elif defined(K_USES_KMP)
#define K_EXTRA_BYTES(m) (((m) + 1) * sizeof(ptrdiff_t))
#endif

#if defined(K_SHIFT_GD2)
/* As d2, but the shift must bring the very symbol that the text has at the mismatch. */
K_INLINE void k_prepare_gd2(k_shifts *gd2, const size_t *overlap, const k_sym *p, size_t m) {
    for (size_t j = 0, period = 0; j < m; j++) {
        if (period <= j)
            period = k_period_from(overlap, m, j + 1);
        k_set_all_shifts(&gd2[j], period);
    }
    for (size_t d = m - 1; d > 0; d--) {
        const size_t left = m - SL_READ(overlap[d]);
        if (left > d)
            k_set_shift(&gd2[left - 1], SL_READ(p[left - 1 - d]), d);
    }
}
#endif

K_INLINE void k_prepare_shift(k_tables *k, const k_sym *p, size_t m) {
    (void)k, (void)p, (void)m;
#if defined(K_USES_SD1)
    k_sunday_shifts(&k->sd1, p, m);
#elif defined(K_USES_D1)
    k_skip_shifts(&k->d1, p, m - 1);
#endif
#if defined(K_USES_MD2)
    k->plan.md2 = k_distance(p, k->plan.skip_at);
#elif defined(K_USES_KMP)
    k_strict_borders(K_EXTRA(ptrdiff_t, k), p, m);
#elif defined(K_USES_TD2)
    k_order_shifts(K_EXTRA(size_t, k), K_EXTRA(size_t, k) + m + 1, p, m);
#elif defined(K_USES_D2) || defined(K_SHIFT_GD2)
    k_good_suffixes(K_EXTRA(size_t, k), p, m);
#endif
#if defined(K_SHIFT_GD2)
    k_prepare_gd2(K_GD2(k_shifts, k, m), K_EXTRA(size_t, k) + m + 1, p, m);
#endif
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    const k_plan plan = {k_skip_index(p, m, hints), 0, 0, 0, 0};
    k->plan = plan;
#if !defined(K_SKIP_NONE)
    k->plan.skip_symbol = SL_READ(p[plan.skip_at]);
#endif
#if defined(K_SKIPS_BY_TABLE)
    k_skip_shifts(&k->d0, p, plan.skip_at);
#endif
#if defined(K_SKIP_FAST)
    k_set_shift(&k->d0, k->plan.skip_symbol, K_LARGE);
#endif
#if defined(K_USES_GUARD)
    k->plan.guard_at = k_rarest(p, m, hints, plan.skip_at);
    k->plan.guard_symbol = SL_READ(p[k->plan.guard_at]);
#endif
#if defined(K_MATCH_OM)
    k_optimal_mismatch_order(K_EXTRA(size_t, k) + m + 1, K_EXTRA(size_t, k), p, m, hints);
#elif defined(K_USES_ORDER)
    k_maximal_shift_order(K_EXTRA(size_t, k) + m + 1, K_EXTRA(size_t, k), p, m);
#endif
    k_prepare_shift(k, p, m);
}

/* The first window from `start` on that is worth matching, or a start beyond `last`. */
K_INLINE size_t k_skip(const k_tables *k, const k_plan *plan, const k_sym *t, size_t start,
                       size_t last) {
    (void)k, (void)plan, (void)t, (void)last;
#if defined(K_SKIP_NONE)
    return start;
#elif defined(K_SKIPS_UNROLLED)
    const size_t roomy = k_starts(last, K_UNROLL * (plan->skip_at + 1));
    return k_ufast_loop(&k->d0, t + plan->skip_at, start, last, roomy);
#elif defined(K_SKIP_FAST)
    return k_fast_loop(&k->d0, t + plan->skip_at, start, last);
#elif defined(K_SKIP_SFCM) || defined(K_SKIP_SLFCM)
    return k_memchr_to(t + plan->skip_at, plan->skip_symbol, start, last);
#elif defined(K_BOUNDS_SENTINEL)
    return k_step_to(t + plan->skip_at, plan->skip_symbol, start, SIZE_MAX);
#else
    return k_step_to(t + plan->skip_at, plan->skip_symbol, start, last);
#endif
}

typedef struct {
    size_t agreed;   /* symbols of the scan order that match: m for a match */
    size_t mismatch; /* the index of the next, which does not */
} k_outcome;

K_INLINE k_outcome k_outcome_of(size_t agreed, size_t mismatch) {
    const k_outcome outcome = {agreed, mismatch};
    return outcome;
}

/* fwd and rev leave out an end of the pattern that the skip loop has matched. */
#if defined(K_SKIP_SFC) || defined(K_SKIP_SFCM)
enum { K_KNOWN_FIRST = 1, K_KNOWN_LAST = 0 };
#elif defined(K_SKIP_FAST) || defined(K_SKIP_UFAST)
enum { K_KNOWN_FIRST = 0, K_KNOWN_LAST = 1 };
#else
enum { K_KNOWN_FIRST = 0, K_KNOWN_LAST = 0 };
#endif

K_INLINE k_outcome k_match(const k_tables *k, const k_plan *plan, const k_sym *p, size_t m,
                           const k_sym *window) {
    (void)k, (void)plan;
#if defined(K_USES_GUARD)
    if (!SL_EQUAL(SL_READ(window[plan->guard_at]), plan->guard_symbol))
        return k_outcome_of(0, plan->guard_at);
#endif
#if defined(K_USES_ORDER)
    const size_t *order = K_EXTRA(const size_t, k) + m + 1;
    for (size_t rank = 0; rank < m; rank++) {
        const size_t j = SL_READ(order[rank]);
        if (!SL_SAME(window[j], p[j]))
            return k_outcome_of(rank, j);
    }
    return k_outcome_of(m, m);
#elif defined(K_USES_MEMCMP)
    const size_t count = m - K_KNOWN_FIRST - K_KNOWN_LAST;
    return k_outcome_of(k_memcmp_same(p + K_KNOWN_FIRST, window + K_KNOWN_FIRST, count) ? m : 0, m);
#elif defined(K_MATCH_REV) || defined(K_MATCH_REV_G)
    const size_t left = k_backward(p, window, K_KNOWN_FIRST, m - K_KNOWN_LAST);
    return left == K_KNOWN_FIRST ? k_outcome_of(m, m) : k_outcome_of(m - left, left - 1);
#else
    const size_t j = k_forward(p, window, K_KNOWN_FIRST, m - K_KNOWN_LAST);
    return j == m - K_KNOWN_LAST ? k_outcome_of(m, m) : k_outcome_of(j, j);
#endif
}

/* The shift that the pattern allows, from how the match went: inc, md2, kmp, d2, gd2 or sd2. */
K_INLINE size_t k_pattern_shift(const k_tables *k, const k_plan *plan, size_t m,
                                const k_sym *window, k_outcome outcome) {
    (void)k, (void)plan, (void)m, (void)window, (void)outcome;
#if defined(K_USES_MD2)
    return plan->md2;
#elif defined(K_USES_KMP)
    return k_border_shift(K_EXTRA(const ptrdiff_t, k), outcome.agreed);
#elif defined(K_USES_D2)
    return SL_READ(K_EXTRA(const size_t, k)[m - outcome.agreed]);
#elif defined(K_USES_TD2)
    return SL_READ(K_EXTRA(const size_t, k)[outcome.agreed]);
#elif defined(K_SHIFT_GD2)
    if (outcome.agreed == m)
        return SL_READ(K_EXTRA(const size_t, k)[0]);
    return k_shift_of(K_GD2(const k_shifts, k, m) + outcome.mismatch,
                      SL_READ(window[outcome.mismatch]));
#else
    return 1;
#endif
}

/* The greater of that and the shift that a symbol of the text allows: sd1 or d1. */
K_INLINE size_t k_next_shift(const k_tables *k, const k_plan *plan, size_t m, const k_sym *window,
                             k_outcome outcome) {
#if defined(K_SHIFT_SD1)
    (void)plan, (void)outcome;
    return k_shift_of(&k->sd1, SL_READ(window[m]));
#else
    const size_t shift = k_pattern_shift(k, plan, m, window, outcome);
#if defined(K_USES_SD1)
    return k_max(shift, k_shift_of(&k->sd1, SL_READ(window[m])));
#elif defined(K_USES_D1)
    if (outcome.agreed == m)
        return shift;
    return k_max(shift, k_mismatch_shift(&k->d1, window, m, outcome.mismatch));
#else
    return shift;
#endif
#endif
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const k_plan plan = k->plan;
    const size_t last = n - m;
#if defined(K_BOUNDS_SENTINEL)
    memset((k_sym *)t + n, plan.skip_symbol, m);
#endif
    for (size_t start = 0; start <= last;) {
        start = k_skip(k, &plan, t, start, last);
        if (start > last) /* the window's end is tested, or it could match in the sentinel */
            return;
        const k_outcome outcome = k_match(k, &plan, p, m, t + start);
        if (k_settle(hits, start, outcome.agreed == m, outcome.agreed))
            return;
#if defined(K_USES_SD1)
        if (start == last)
            return;
#endif
        start += SL_SHIFT(k_next_shift(k, &plan, m, t + start, outcome));
    }
}

#endif
