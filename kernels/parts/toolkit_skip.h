/* The toolkit's skip loops. Each moves the window until one chosen symbol of it matches. */
#ifndef K_TOOLKIT_SKIP_H
#define K_TOOLKIT_SKIP_H

#include "parts/bad_symbol.h"
#include "parts/positions.h"
#include "parts/step.h"
#include "parts/toolkit_choices.h"

#if defined(K_SKIP_LC)
/* The mean step of a skip loop on index j, in English. Hume and Sunday published it up to 14.
 * The rest was measured on their kind of text, with words joined into longer patterns. */
K_INLINE float k_mean_step(size_t j) {
    static const float published[15] = {1.00f, 1.96f, 2.85f, 3.73f, 4.54f, 5.29f,  6.02f, 6.73f,
                                        7.40f, 8.03f, 8.65f, 9.25f, 9.88f, 10.55f, 11.04f};
    static const float index[5] = {14, 30, 62, 126, 254};
    static const float step[5] = {11.04f, 17.98f, 27.78f, 43.43f, 71.42f};
    if (j < 15)
        return SL_READ(published[j]);
    size_t i = 0;
    while (i < 3 && (float)j > index[i + 1])
        i++;
    return step[i] + ((float)j - index[i]) * (step[i + 1] - step[i]) / (index[i + 1] - index[i]);
}

/* The first index with the least expected time for each symbol of text. */
K_INLINE size_t k_least_cost(const k_sym *p, size_t m, const sl_hints *hints) {
    size_t best = 0;
    float least = 0;
    for (size_t j = 0; j < m; j++) {
        const float step_time = 1 + SL_HEAVY(hints->t_slow * k_frequency(hints, SL_READ(p[j])));
        const float cost = SL_HEAVY(step_time / k_mean_step(j));
        if (j == 0 || cost < least) {
            least = cost;
            best = j;
        }
    }
    return best;
}
#endif

/* The index of the symbol that the loop looks for. */
K_INLINE size_t k_skip_index(const k_sym *p, size_t m, const sl_hints *hints) {
    (void)p, (void)m, (void)hints;
#if defined(K_SKIP_NONE)
    return SL_NONE;
#elif defined(K_SKIP_SFC) || defined(K_SKIP_SFCM)
    return 0;
#elif defined(K_SKIP_SLFC) || defined(K_SKIP_SLFCM)
    return k_rarest(p, m, hints, SL_NONE);
#elif defined(K_SKIP_LC) && defined(K_OFFSET)
    return k_excess(m - 1, K_OFFSET);
#elif defined(K_SKIP_LC)
    return k_least_cost(p, m, hints);
#else
    return m - 1;
#endif
}

/* In both loops, `column` is the text plus the skip index, and start <= last. They return the
 * first window whose symbol matches, or a start beyond `last`. */

#if defined(K_SKIP_FAST)
/* The sought symbol's entry, which throws the window out of the loop's one test. */
#define K_LARGE ((size_t)1 << 30)

K_INLINE size_t k_fast_loop(const k_shifts *d0, const k_sym *column, size_t start, size_t last) {
    while (start <= last) {
        /* A text longer than K_LARGE is taken in stretches. */
        const size_t limit = k_min(last, start + (K_LARGE - 1));
        size_t step;
        do {
            step = k_shift_of(d0, SL_READ(column[start]));
            start += step;
            if (step != K_LARGE)
                (void)SL_SHIFT(step);
        } while (start <= limit);
        if (step == K_LARGE)
            return start - K_LARGE;
    }
    return start;
}
#endif

#if defined(K_SKIPS_UNROLLED)
/* The sought symbol's entry is 0, so spare steps stand still. Below `roomy`, a whole round of
 * steps stays inside the text; a sentinel makes that so everywhere. */
K_INLINE size_t k_ufast_loop(const k_shifts *d0, const k_sym *column, size_t start, size_t last,
                             size_t roomy) {
    size_t step = k_shift_of(d0, SL_READ(column[start]));
#if defined(K_BOUNDS_SENTINEL)
    (void)last, (void)roomy;
    while (step != 0)
        SL_REPEAT(K_UNROLL,
                  (start += SL_SHIFT(step), step = k_shift_of(d0, SL_READ(column[start]))));
#else
    while (step != 0 && start < roomy)
        SL_REPEAT(K_UNROLL,
                  (start += SL_SHIFT(step), step = k_shift_of(d0, SL_READ(column[start]))));
    while (step != 0 && (start += SL_SHIFT(step)) <= last)
        step = k_shift_of(d0, SL_READ(column[start]));
#endif
    return start;
}
#endif

#endif
