/* Simple String Matching: a "pivot loop" tests one place of the window but shifts by another, its
 * last symbol. Then compare right to left, and shift by the pattern's runs and the pivot's previous
 * copy. The variants are those of Pakalen, Tarhio and Watson 2021. Worst case O(nm). */
#include "parts/ssm_tables.h"

#include "parts/compare.h"
#include "parts/step.h"

/* How many symbols at each end of the pattern the pivot loop has matched as a word. */
#ifndef K_PIVOT_HEAD
#define K_PIVOT_HEAD 0
#endif
#if defined(K_PIVOT_TAIL)
#define K_MIN_LENGTH K_PIVOT_TAIL
#else
#define K_PIVOT_TAIL 0
#define K_MIN_LENGTH 2
#endif

/* memcmp does not say how much work it did. */
#if defined(K_VARIANT_MB)
#define K_WORST_CASE SL_QUADRATIC
#else
#define K_WORST_CASE SL_YIELDING
#endif

#define K_ABOUT                                                                                    \
    .name = "ssm", .family = "skip-loop", .reference = "Al-Ssulami 2015",                          \
    .min_length = K_MIN_LENGTH, .worst_case = K_WORST_CASE,                                        \
    .axes = "variant=SSM,ASC,AFSC,ASGC,USC,UBC,UXC,VBC,VXC,MB,WB,WX,WBZ,L,RUN "                    \
            "bounds=checked,sentinel"

/* What the loop keeps in registers: the pivot's index, and the words or the symbol to find. */
typedef struct {
    const k_sym *p;
    size_t m, index;
    uint64_t head, tail;
} k_pivot;

K_INLINE k_pivot k_pivot_of(const k_tables *k, const k_sym *p, size_t m) {
    k_pivot pivot = {p, m, k->pivot, 0, 0};
#if K_PIVOT_HEAD > 0
    pivot.head = k_word(p, K_PIVOT_HEAD);
#endif
#if K_PIVOT_TAIL > 0
    pivot.tail = k_word(p + m - K_PIVOT_TAIL, K_PIVOT_TAIL);
#elif !defined(K_VARIANT_MB)
    pivot.tail = SL_READ(p[k->pivot]);
#endif
    return pivot;
}

K_INLINE int k_pivot_matches(const k_pivot *pivot, const k_sym *window) {
#if K_PIVOT_HEAD > 0
    if (!SL_EQUAL(k_word(window, K_PIVOT_HEAD), pivot->head))
        return 0;
#endif
#if K_PIVOT_TAIL > 0
    return SL_EQUAL(k_word(window + pivot->m - K_PIVOT_TAIL, K_PIVOT_TAIL), pivot->tail);
#elif defined(K_VARIANT_MB)
    return k_memcmp_same(pivot->p, window, pivot->m);
#else
    return SL_EQUAL(SL_READ(window[pivot->index]), pivot->tail);
#endif
}

#if !defined(K_VARIANT_L)
/* `after` is the text just past the window. */
K_INLINE size_t k_loop_shift(const k_tables *k, const k_sym *after) {
#if defined(K_LOOP_B)
    return k_pair_shift(&k->loop, k_load_pair(after));
#elif defined(K_LOOP_X)
    return k_pair_shift(&k->loop, k_load_pair(after - 1));
#elif defined(K_LOOP_S)
    return k_shift_of(&k->loop, SL_READ(after[0]));
#elif defined(K_VARIANT_RUN)
    return k->lookahead + k_shift_of(&k->loop, SL_READ((after - 1)[k->lookahead]));
#else
    return k_shift_of(&k->loop, SL_READ(after[-1]));
#endif
}

/* The first window from `start` on whose pivot matches, or a start beyond `last`. */
K_INLINE size_t k_pivot_loop(const k_tables *k, const k_pivot *pivot, const k_sym *t, size_t start,
                             size_t last) {
    const k_sym *afters = t + pivot->m;
#if defined(K_BOUNDS_SENTINEL)
    (void)last;
    while (!k_pivot_matches(pivot, t + start))
        start += SL_SHIFT(k_loop_shift(k, afters + start));
#else
    for (const size_t end = k_starts(last, k->lookahead); start < end;
         start += SL_SHIFT(k_loop_shift(k, afters + start)))
        if (k_pivot_matches(pivot, t + start))
            return start;
    while (start <= last && !k_pivot_matches(pivot, t + start))
        start += SL_SHIFT(1);
#endif
    return start;
}
#endif

/* Compares the indices [from, to) of the window at *start, and shifts. Nonzero: return now. */
K_INLINE int k_match(const k_tables *k, const k_sym *p, const k_sym *t, size_t *start, size_t from,
                     size_t to, sl_hits *hits) {
#if defined(K_VARIANT_ASGC)
    /* A failed guard says nothing of the suffix, so only the pivot's shift is safe. */
    if (!SL_SAME(t[*start], p[0])) {
        *start += SL_SHIFT(k->distance);
        return 0;
    }
    from = 1;
#endif
    const size_t left = k_backward(p, t + *start, from, to);
    if (k_settle(hits, *start, left <= from, to - left))
        return 1;
    *start += SL_SHIFT(SL_READ(K_EXTRA(const size_t, k)[left <= from ? 0 : left]));
    return 0;
}

K_INLINE void k_search_by_memchr(const k_tables *k, const k_sym *p, size_t m, const k_sym *t,
                                 size_t n, sl_hits *hits) {
    const k_sym rarest = SL_READ(p[k->pivot]);
    for (size_t start = 0; start <= n - m;) {
        start = k_memchr_to(t + k->pivot, rarest, start, n - m);
        if (start > n - m || k_match(k, p, t, &start, 0, m, hits))
            return;
    }
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
#if defined(K_VARIANT_L)
    k_search_by_memchr(k, p, m, t, n, hits);
#else
#if defined(K_VARIANT_WBZ)
    if (k->pivot != SL_NONE) {
        k_search_by_memchr(k, p, m, t, n, hits);
        return;
    }
#endif
#if defined(K_BOUNDS_SENTINEL)
    memcpy((k_sym *)t + n, p, m);
#endif
#if defined(K_VARIANT_MB)
    const size_t unknown_end = 0;
#else
    const size_t unknown_end = m - K_PIVOT_TAIL;
#endif
    const k_pivot pivot = k_pivot_of(k, p, m);
    for (size_t start = 0; start <= n - m;) {
        start = k_pivot_loop(k, &pivot, t, start, n - m);
        if (start > n - m || k_match(k, p, t, &start, K_PIVOT_HEAD, unknown_end, hits))
            return;
    }
#endif
}
