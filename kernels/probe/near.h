/* A first match near the start of the text, found with all state in registers. Each function gives
 * the match; SL_NONE if the text has none; or SL_DECLINED, with *next the first start undecided. */
#ifndef K_NEAR_H
#define K_NEAR_H

#include "probe/seeking.h"

#define K_LINE_STARTS (2 * K_STEP_STARTS) /* in so few, the place of the end costs most */

/* Beyond this, a scan that learns earns back its start: of 4, 8 and 16 KiB the last was best for
 * unprepared searches, and no worse for finders (Zen 3, AVX2). */
#define K_NEAR_STARTS 16384
#define K_NEAR_MISSES 6 /* false candidates that cost as much as that start */

/* From here on gram-stride is twice as fast, and should start soon. */
#define K_SKIPPING_LENGTH 128

/* After a crowd of false candidates, so many starts are settled singly: 80 ns if it is over. */
#define K_CROWD_STARTS 2048

/* Spares the caller's tests for the two other answers. */
K_INLINE size_t k_candidate_at(size_t start) {
    SL_ASSUME(start < SL_DECLINED);
    return start;
}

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
    if (!SL_SELDOM(k_any_in_step(&step)))
        return SL_NONE;
    const size_t first = k_first_in_step(&step), lane = first % K_LANES;
    return k_candidate_at(k_min(from + first - lane, last) + lane);
}

/* The first candidate in a text of up to K_LINE_STARTS starts, or SL_NONE. */
K_INLINE size_t k_candidate_in_line(const k_probe_set *set, size_t width, const uint8_t *t,
                                    size_t n, size_t starts, int caseless) {
    if (starts < K_LANES) {
        const uint64_t bits = k_passing_few(set, width, t, n, starts, caseless);
        return bits != 0 ? k_lowest(bits) : SL_NONE;
    }
    const size_t first = k_last_step(set, width, t, 0, starts - K_LANES, caseless);
    if (first != SL_NONE || starts <= K_STEP_STARTS)
        return first;
    const size_t from = starts - K_STEP_STARTS;
    const k_step step = k_step_at(set, width, t + from, caseless);
    return SL_SELDOM(k_any_in_step(&step)) ? k_candidate_at(from + k_first_in_step(&step))
                                           : SL_NONE;
}

/* The first candidate in the first vector of a longer text, or SL_DECLINED: that answer comes
 * soonest, and a loop over frequent matches waits for it. */
K_INLINE size_t k_candidate_at_once(const k_probe_set *set, size_t width, const uint8_t *t,
                                    int caseless) {
    const uint64_t bits = k_bits(k_passing(set, width, t, caseless));
    if (SL_SELDOM((bits & 7) == 7)) /* in a run, a branch answers before the bits do */
        return 0;
    SL_ASSUME(bits == 0 || k_lowest(bits) < K_LANES);
    return bits != 0 ? k_lowest(bits) : SL_DECLINED;
}

/* Settles the one or the other, if two words can. */
K_INLINE size_t k_nearest(const k_probe_set *set, size_t width, const uint8_t *p, size_t m,
                          const uint8_t *t, size_t n, int caseless, size_t *next) {
    const size_t starts = n - m + 1;
    const size_t first = n <= K_LINE_STARTS
                             ? k_candidate_in_line(set, width, t, n, starts, caseless)
                         : starts >= K_LANES ? k_candidate_at_once(set, width, t, caseless)
                                             : 0;
    *next = first == SL_DECLINED ? K_LANES : first;
    if (first >= SL_DECLINED || m <= width)
        return first;
    return m <= 16 && k_ends_agree(t + first, k_ends_of(p, m), m, caseless) ? first : SL_DECLINED;
}

K_INLINE size_t k_near_starts(size_t m) {
    return m < K_SKIPPING_LENGTH ? K_NEAR_STARTS : K_NEAR_STARTS / 8;
}

/* The next candidate from *from on, which moves up to its step; or an earlier one, if a vector of
 * the last step moved back over it. It uses `width` probes up to the start `wide`, and then two up
 * to `far`. Needs K_LANES starts. */
K_INLINE size_t k_next_nearby(const k_probe_set *set, size_t width, size_t wide, size_t far,
                              const uint8_t *t, size_t starts, int caseless, size_t *from) {
    const size_t wide_end = k_min(wide, starts), end = k_min(far, starts);
    /* After one step, the first probe's loads are aligned. */
    size_t stride = K_STEP_STARTS - (uintptr_t)(t + set->offset[0] + *from) % K_LANES;
    for (; *from + K_STEP_STARTS <= wide_end; *from += SL_SHIFT(stride), stride = K_STEP_STARTS) {
        k_prefetch_lines(t + *from, K_PREFETCH, K_STEP_STARTS);
        const k_step step = k_step_at(set, width, t + *from, caseless);
        const size_t first = k_first_or_none(&step);
        if (first != SL_NONE)
            return k_candidate_at(*from + first);
    }
    for (; wide < far && *from + K_STEP_STARTS <= end;
         *from += SL_SHIFT(stride), stride = K_STEP_STARTS) {
        k_prefetch_lines(t + *from, K_PREFETCH, K_STEP_STARTS);
        const k_step step = k_step_at(set, 2, t + *from, caseless);
        if (SL_SELDOM(k_any_in_step(&step)))
            return k_candidate_at(*from + k_first_in_step(&step));
    }
    if (*from + K_STEP_STARTS <= starts)
        return SL_DECLINED;
    return k_last_step(set, width, t, *from, starts - K_LANES, caseless);
}

/* Goes on from *next for K_CROWD_STARTS. */
K_OUTLINE size_t k_first_in_crowd(const uint8_t *p, size_t m, const uint8_t *t, size_t n,
                                  int caseless, size_t *next) {
    size_t offsets[K_MOST_PROBES];
    k_first_offsets(offsets, p, m);
    sl_hits hits = sl_no_hits(SL_FIRST, 2 * m + 1024);
    const size_t from = *next, to = k_min(from + K_CROWD_STARTS, n - m + 1);
    const int stops = k_settle_singly(offsets, p, m, t, n, from, to, caseless, &hits);
    *next = stops ? hits.resume : to;
    return (stops ? hits.count > 0 : to > n - m) ? hits.first : SL_DECLINED;
}

/* Goes on from *next, up to `far` or a few false candidates. Each of those moves `wide` on. */
K_INLINE size_t k_nearby(const k_probe_set *set, size_t width, size_t wide, size_t far,
                         const uint8_t *p, size_t m, const uint8_t *t, size_t n, int caseless,
                         size_t *next) {
    const size_t starts = n - m + 1;
    size_t from = *next, first = SL_DECLINED;
    for (size_t misses = 0; misses < K_NEAR_MISSES && first == SL_DECLINED;
         misses++, wide += 2 * K_SEEK_SPACING) {
        const size_t began = from;
        if (starts >= K_LANES) {
            first = k_next_nearby(set, width, k_min(wide, far), far, t, starts, caseless, &from);
            if (first >= SL_DECLINED || k_matched(t + first, p, m, caseless) == m)
                break;
            const int crowded = first < from || (misses > 0 && first - began < K_SINGLE_SPACING);
            from = first < from ? from : first + 1;
            first = SL_DECLINED;
            if (!crowded)
                continue;
        }
        size_t reached = from; /* so that `from` stays in a register */
        first = k_first_in_crowd(p, m, t, n, caseless, &reached);
        from = reached;
    }
    *next = from;
    return first;
}

#endif
