/* Finding the first match, with a branch for each step of starts. */
#ifndef K_SEEKING_H
#define K_SEEKING_H

#include "probe/batches.h"

#ifndef K_NEAR_STARTS
#define K_NEAR_STARTS 1024
#endif
#ifndef K_SEEK_SPACING
#define K_SEEK_SPACING 2048
#endif
#ifndef K_NW
#define K_NW 3
#endif

/* The first candidate near the start of the text; SL_NONE if the text has none at all; or else
 * SL_DECLINED, when there is none before the start K_NEAR_STARTS. */
K_INLINE size_t k_near_candidate(const k_probe_set *set, size_t width, size_t m, const uint8_t *t,
                                 size_t n, int caseless) {
    const size_t starts = n - m + 1;
    if (SL_SELDOM(starts < K_LANES)) {
        const uint64_t bits = k_passing_few(set, width, t, n, starts, caseless);
        return bits != 0 ? k_lowest(bits) : SL_NONE;
    }
    if (starts > K_NEAR_STARTS) {
        const uint64_t bits = k_bits(k_passing(set, width, t, caseless));
        if (bits != 0)
            return k_lowest(bits);
        for (size_t from = K_LANES; from + K_STEP_STARTS <= K_NEAR_STARTS;
             from += SL_SHIFT(K_STEP_STARTS)) {
            const k_step step = k_step_at(set, width, t + from, caseless);
            if (k_any_in_step(&step))
                return from + k_first_in_step(&step);
        }
        return SL_DECLINED;
    }
    /* A vector that would pass the end moves back, so a line takes one step or two. */
    const size_t last = starts - K_LANES;
    size_t from = 0;
    do {
        k_step step;
        K_UNROLLED(v, 2 * K_HALF_STEP,
                   step.flags[v] =
                       k_passing(set, width, t + k_min(from + v * K_LANES, last), caseless));
        if (k_any_in_step(&step)) {
            const size_t first = k_first_in_step(&step), lane = first % K_LANES;
            return k_min(from + first - lane, last) + lane;
        }
    } while ((from += SL_SHIFT(K_STEP_STARTS)) < starts);
    return SL_NONE;
}

/* As k_near, with the probes of `set`. */
K_INLINE size_t k_near_with(const k_probe_set *set, size_t width, const uint8_t *p, size_t m,
                            const uint8_t *t, size_t n, int caseless, size_t *next) {
    const size_t first = k_near_candidate(set, width, m, t, n, caseless);
    *next = K_NEAR_STARTS - K_STEP_STARTS + K_LANES;
    if (first >= SL_DECLINED || m <= width || k_matched(t + first, p, m, caseless) == m)
        return first;
    *next = first + 1;
    return SL_DECLINED;
}

/* Scans whole steps from *from. Nonzero if it stops at a candidate, which *from then is. */
K_INLINE int k_seek_candidate(const k_probe_set *set, size_t width, const uint8_t *t, size_t *from,
                              size_t to, int caseless) {
    const uint8_t *at = t + *from;
    const uint8_t *const last = t + to - K_STEP_STARTS;
    k_step step = k_step_at(set, width, at, caseless);
    if (!k_any_in_step(&step)) {
        at -= (uintptr_t)(at + set->offset[0]) % K_LANES; /* the first probe's loads are aligned */
        do {
            if ((at += SL_SHIFT(K_STEP_STARTS)) > last) {
                *from = (size_t)(at - t);
                return 0;
            }
            k_prefetch_lines(at, 1024, K_STEP_STARTS);
            step = k_step_at(set, width, at, caseless);
        } while (!SL_SELDOM(k_any_in_step(&step)));
    }
    *from = (size_t)(at - t) + k_first_in_step(&step);
    return 1;
}

/* As k_search for the first match, beginning with the probes of `set`. */
K_INLINE void k_seek(const k_probe_set *set, const uint8_t *p, size_t m, const uint8_t *t, size_t n,
                     int caseless, sl_hits *hits) {
    const size_t starts = n - m + 1;
    k_learner learner;
    k_begin_learning(&learner, set, 0, caseless);
    size_t from = 0, to = k_min(starts, K_FORGET_AFTER(m));
    while (starts - from >= K_STEP_STARTS) {
        if (from + K_STEP_STARTS > to) {
            k_begin_learning(&learner, set, from, caseless);
            to = from + k_min(starts - from, K_FORGET_AFTER(m));
        }
        if (!(learner.width == 2   ? k_seek_candidate(&learner.set, 2, t, &from, to, caseless)
              : learner.width == 3 ? k_seek_candidate(&learner.set, 3, t, &from, to, caseless)
                                   : k_seek_candidate(&learner.set, 4, t, &from, to, caseless)))
            continue;
        const size_t matched = k_matched(t + from, p, m, caseless);
        if (k_confirm(m, from, matched, hits) || sl_gives_up(hits, from + 1, K_CANDIDATE_WORK))
            return;
        learner.misses += 1 + matched / K_LANES;
        if (k_is_crowded(&learner, from, K_SEEK_SPACING))
            k_learn_from(&learner, p, m, t, n, from, caseless);
        from++;
    }
    k_settle_singly(&learner.set, p, m, t, n, from, starts, caseless, hits);
}

#endif
