/* Finding the first match, with a branch for each step of starts. */
#ifndef K_SEEKING_H
#define K_SEEKING_H

#include "probe/batches.h"

/* A false candidate costs about 15 ns, and one more probe about 8 ns a KiB (Zen 3, AVX2). */
#define K_SEEK_SPACING 2048

/* A false candidate is charged so much that the search gives up at one in 64 bytes, or one in 256
 * once it has no probe to add. The fall-back's batches take a tenth of the time over each. */
#define K_MISS_WORK (64 * SL_WORK_RATE)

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
            k_prefetch_lines(at, K_PREFETCH, K_STEP_STARTS);
            step = k_step_at(set, width, at, caseless);
        } while (!SL_SELDOM(k_any_in_step(&step)));
    }
    *from = (size_t)(at - t) + k_first_in_step(&step);
    return 1;
}

/* As k_search for the first match, beginning with the first `width` probes of `set`. */
K_INLINE void k_seek(const k_probe_set *set, size_t width, const uint8_t *p, size_t m,
                     const uint8_t *t, size_t n, int caseless, sl_hits *hits) {
    const size_t starts = n - m + 1;
    k_learner learner;
    k_begin_learning(&learner, set, 0, m, caseless);
    learner.width = width;
    size_t from = 0;
    while (starts - from >= K_STEP_STARTS) {
        if (from + K_STEP_STARTS > learner.end)
            k_begin_learning(&learner, set, from, m, caseless);
        const size_t to = k_min(starts, learner.end);
        if (!(learner.width == 2   ? k_seek_candidate(&learner.set, 2, t, &from, to, caseless)
              : learner.width == 3 ? k_seek_candidate(&learner.set, 3, t, &from, to, caseless)
                                   : k_seek_candidate(&learner.set, 4, t, &from, to, caseless)))
            continue;
        const size_t matched = k_matched(t + from, p, m, caseless);
        if (k_confirm(m, from, matched, hits) ||
            sl_gives_up(hits, from + 1,
                        learner.width == K_MOST_PROBES ? 4 * K_MISS_WORK : K_MISS_WORK))
            return;
        learner.misses += 1 + matched / K_LANES;
        if (k_is_crowded(&learner, from, K_SEEK_SPACING))
            k_improve(&learner, p, m, t, n, from, caseless);
        from++;
    }
    k_settle_edge(&learner.set, p, m, t, n, from, starts, caseless, hits);
}

#endif
