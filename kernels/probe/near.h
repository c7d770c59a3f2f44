/* A first match near the start of the text, found with all state in registers. Each function gives
 * the match; SL_NONE if the text has none; or SL_DECLINED, with *next the first start undecided. */
#ifndef K_NEAR_H
#define K_NEAR_H

#include "probe/filter.h"

#define K_LINE_STARTS 256 /* two steps or so, where the place of the end costs most */
/* Beyond this, a scan with two probes earns back its start: of 4, 8 and 16 KiB the last was best
 * for unprepared searches, and no worse for finders (Zen 3, AVX2). */
#define K_NEAR_STARTS 16384
#define K_SKIPPING_LENGTH                                                                          \
    128                 /* from here on gram-stride is twice as fast, and should start soon        \
                         */
#define K_NEAR_MISSES 4 /* false candidates that cost as much as that start */
#define K_NEAR_CROWDS 8 /* and crowds of them, each tried start by start */

/* The first start that is flagged, or SL_NONE. Where bits are cheap it takes them before it
 * branches: they are then ready when the branch turns out to be mispredicted. */
K_INLINE size_t k_first_or_none(const k_step *step) {
#if defined(K_ISA_NEON) || K_LANES < 16
    return k_any_in_step(step) ? k_first_in_step(step) : SL_NONE;
#else
    if ((k_half_of_step(step, 0) | k_half_of_step(step, 1)) == 0)
        return SL_NONE;
    const size_t first = k_first_in_step(step);
    SL_ASSUME(first < K_STEP_STARTS);
    return first;
#endif
}

/* The first candidate of the step at `from`, or SL_NONE. A vector that would begin after `last`
 * moves back to it, so that no branch depends on the length of a line. */
K_INLINE size_t k_last_step(const k_probe_set *set, size_t width, const uint8_t *t, size_t from,
                            size_t last, int caseless) {
    k_step step;
    K_UNROLLED(v, 2 * K_HALF_STEP,
               step.flags[v] =
                   k_passing(set, width, t + k_min(from + v * K_LANES, last), caseless));
    if (!k_any_in_step(&step))
        return SL_NONE;
    const size_t first = k_first_in_step(&step), lane = first % K_LANES;
    const size_t candidate = k_min(from + first - lane, last) + lane;
    SL_ASSUME(candidate < SL_DECLINED);
    return candidate;
}

/* The first candidate in a line, or in the first vector of a longer text: that answer comes
 * soonest, and a loop over frequent matches waits for it. */
K_INLINE size_t k_nearest_candidate(const k_probe_set *set, size_t width, const uint8_t *t,
                                    size_t n, size_t starts, int caseless) {
    if (starts > K_LINE_STARTS) {
        const uint64_t bits = k_bits(k_passing(set, width, t, caseless));
        if (SL_SELDOM((bits & 7) == 7)) /* in a run, a branch answers before the bits do */
            return 0;
        return bits != 0 ? k_lowest(bits) : SL_DECLINED;
    }
    if (SL_SELDOM(starts < K_LANES)) {
        const uint64_t bits = k_passing_few(set, width, t, n, starts, caseless);
        return bits != 0 ? k_lowest(bits) : SL_NONE;
    }
    size_t from = 0, first;
    do
        first = k_last_step(set, width, t, from, starts - K_LANES, caseless);
    while (first == SL_NONE && (from += SL_SHIFT(K_STEP_STARTS)) < starts);
    return first;
}

/* Settles that candidate, if two words can. */
K_INLINE size_t k_nearest(const k_probe_set *set, size_t width, const uint8_t *p, size_t m,
                          const uint8_t *t, size_t n, int caseless, size_t *next) {
    const size_t first = k_nearest_candidate(set, width, t, n, n - m + 1, caseless);
    *next = first == SL_DECLINED ? K_LANES : first;
    if (first >= SL_DECLINED || m <= width)
        return first;
    return m <= 16 && k_ends_agree(t + first, k_ends_of(p, m), m, caseless) ? first : SL_DECLINED;
}

/* Goes on from *next, up to K_NEAR_STARTS or a few false candidates. */
K_INLINE size_t k_nearby(const k_probe_set *set, size_t width, const uint8_t *p, size_t m,
                         const uint8_t *t, size_t n, int caseless, size_t *next) {
    const size_t starts = n - m + 1,
                 end = k_min(starts, m < K_SKIPPING_LENGTH ? K_NEAR_STARTS : K_NEAR_STARTS / 8);
    size_t from = *next, crowds = 0;
    for (size_t misses = 0; misses < K_NEAR_MISSES && starts >= K_LANES; misses++) {
        size_t first = SL_NONE;
        /* After one step, the first probe's loads are aligned. */
        size_t stride = K_STEP_STARTS - (uintptr_t)(t + set->offset[0] + from) % K_LANES;
        for (; from + K_STEP_STARTS <= end; from += SL_SHIFT(stride), stride = K_STEP_STARTS) {
            k_prefetch_lines(t + from, K_PREFETCH, K_STEP_STARTS);
            const k_step step = k_step_at(set, width, t + from, caseless);
            if ((first = k_first_or_none(&step)) != SL_NONE)
                break;
        }
        if (first != SL_NONE)
            first += from;
        else if (from + K_STEP_STARTS <= starts)
            break;
        else if ((first = k_last_step(set, width, t, from, starts - K_LANES, caseless)) == SL_NONE)
            return SL_NONE;
        if (first < from) /* a vector moved back over a false candidate */
            break;
        if (k_matched(t + first, p, m, caseless) == m)
            return first;
        /* Among runs of one byte, candidates come in crowds: it is quicker to try every start. */
        const int crowded = misses > 0 && first - from < 16 && m <= 64 && crowds++ < K_NEAR_CROWDS;
        for (from = first + 1; crowded && from < k_min(first + 48, starts); from++)
            if (SL_SELDOM(k_matched(t + from, p, m, caseless) == m))
                return from;
        misses -= (size_t)crowded;
    }
    *next = from;
    return SL_DECLINED;
}

#endif
