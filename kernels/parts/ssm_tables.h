/* SSM's preparation: the pivot, the loop's shifts and the match's shifts. */
#ifndef K_SSM_TABLES_H
#define K_SSM_TABLES_H

#include "parts/ssm_letters.h"

#include "parts/bad_symbol.h"
#include "parts/good_suffix.h"
#include "parts/pair_shifts.h"
#include "parts/positions.h"

typedef struct {
    size_t pivot;     /* its index, or SL_NONE where words are the pivot */
    size_t distance;  /* the shift that a matching pivot allows */
    size_t lookahead; /* symbols past the window that the loop's shift reads */
#if defined(K_LOOP_B) || defined(K_LOOP_X)
    k_pair_shifts loop;
#elif !defined(K_VARIANT_L)
    k_shifts loop;
#endif
} k_tables;

/* The shifts after the match loop, indexed as the good suffix shifts are. */
#define K_EXTRA_BYTES(m) K_GOOD_SUFFIX_BYTES(m)

/* The first index below `count` whose symbol is furthest from its previous copy. */
K_INLINE size_t k_most_distant(size_t *scratch, const k_sym *p, size_t count) {
    k_distances(scratch, p, count);
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        if (SL_READ(scratch[i]) > SL_READ(scratch[best]))
            best = i;
    return best;
}

/* The end of the run of equal symbols that begins at `from`. */
K_INLINE size_t k_run_end(const k_sym *p, size_t m, size_t from) {
    const k_sym c = SL_READ(p[from]);
    size_t end = from + 1;
    while (end < m && SL_READ(p[end]) == c)
        end++;
    return end;
}

K_INLINE size_t k_choose_pivot(size_t *scratch, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)scratch, (void)p, (void)m, (void)hints;
#if defined(K_VARIANT_WBZ)
    const size_t rarest = k_rarest(p, m, hints, SL_NONE);
    return k_frequency(hints, SL_READ(p[rarest])) < k_frequency(hints, 'm') ? rarest : SL_NONE;
#elif defined(K_PIVOT_TAIL) || defined(K_VARIANT_MB)
    return SL_NONE;
#elif defined(K_PIVOT_RAREST)
    return k_rarest(p, m, hints, SL_NONE);
#elif defined(K_PIVOT_ANYWHERE)
    return k_most_distant(scratch, p, m);
#else
    return k_most_distant(scratch, p, m - 1);
#endif
}

/* A failed pivot at the end of a run rules out as many windows as the run is long. */
K_INLINE void k_pivot_on_longest_run(k_tables *k, const k_sym *p, size_t m) {
    for (size_t from = 0, end; from < m; from = end) {
        end = k_run_end(p, m, from);
        if (end - from - 1 > k->lookahead) {
            k->lookahead = end - from - 1;
            k->pivot = end - 1;
        }
    }
}

/* Raises the shift for a mismatch at i: out of the run that holds i, past the run that begins at
 * i + 1, and to `least`. */
K_INLINE void k_add_run_shifts(size_t *shift, const k_sym *p, size_t m, size_t least) {
    for (size_t from = 0, end; from < m; from = end) {
        end = k_run_end(p, m, from);
        if (from > 0)
            SL_WRITE(shift[from], k_max(SL_READ(shift[from]), end - from + 1));
        for (size_t i = from; i < end; i++)
            SL_WRITE(shift[i + 1], k_max(SL_READ(shift[i + 1]), k_max(i - from + 1, least)));
    }
}

K_INLINE void k_prepare_match(const k_tables *k, size_t *shift, const k_sym *p, size_t m) {
#if defined(K_VARIANT_MB)
    (void)k;
    k_overlaps(shift + 1, p, m);
    SL_WRITE(shift[0], k_period_from(shift + 1, m, 1));
#elif defined(K_WITH_GOOD_SUFFIX)
    k_good_suffixes(shift, p, m);
    k_add_run_shifts(shift, p, m, k->distance);
#else
    k_fill(shift, m + 1, 1);
    k_add_run_shifts(shift, p, m, k->distance);
    SL_WRITE(shift[0], SL_READ(shift[1]));
#endif
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    k->pivot = k_choose_pivot(K_EXTRA(size_t, k), p, m, hints);
    k->lookahead = 0;
#if defined(K_VARIANT_RUN)
    k_pivot_on_longest_run(k, p, m);
#endif
    k->distance = k->pivot == SL_NONE ? 1 : k_distance(p, k->pivot);
    k_prepare_match(k, K_EXTRA(size_t, k), p, m);
#if defined(K_VARIANT_WBZ)
    if (k->pivot != SL_NONE)
        return;
#endif
#if defined(K_LOOP_B)
    k->lookahead = 2;
    k_berry_ravindran_shifts(&k->loop, p, 1, m);
#elif defined(K_LOOP_X)
    k->lookahead = 1;
    k_align_pairs(&k->loop, p, 1, m, m - 1);
#elif defined(K_LOOP_S)
    k->lookahead = 1;
    k_sunday_shifts(&k->loop, p, m);
#elif !defined(K_VARIANT_L)
    k_horspool_shifts(&k->loop, p, m);
#endif
}

#endif
