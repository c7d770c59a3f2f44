/* For a vector kernel that gives up. Its text is seldom hostile: more often its filter suits this
 * stretch badly. So scans that learn from false candidates try before Two-Way does: first in
 * batches, and then singly. */
#ifndef K_FALL_BACK_H
#define K_FALL_BACK_H

#include "linear/hand_over.h"
#include "probe/batches.h"

/* The scan is about as fast as the kernels, and takes a microsecond to learn: its stretches can be
 * long, and must be. With AVX-512 the longer one gains 10% on long patterns in records (Zen 5). */
#define K_LEAST_FALL_BACK ((size_t)(K_LANES < 64 ? 64 : 256) << 10)

/* An export for one instruction set is meant to be short. Unless it counts or lists, it does
 * without the batches, which are an eighth of it. */
#if !defined(SL_ONLY_ONE_ISA) || defined(SL_HAS_COUNT) || defined(SL_HAS_FINDER_COUNT) ||          \
    defined(SL_HAS_FINDER_LIST)
#define K_HAS_BATCHES
#endif

/* It first settles this many starts singly, which teaches it the bytes that failed there. */
#define K_FALL_BACK_LEAD 256

/* Settles the starts from `from` up to `to`, with an allowance of their own. Gives the first start
 * that is left, or SL_NONE if the search is over. */
K_INLINE size_t k_turn_singly(size_t *offsets, const uint8_t *p, size_t m, const uint8_t *t,
                              size_t from, size_t to, int caseless, sl_hits *hits) {
    sl_hits turn = sl_turn_of(hits, m);
    k_settle_singly(offsets, p, m, t + from, to - from + m - 1, 0, to - from, caseless, &turn);
    const size_t next = sl_end_turn(hits, &turn, from);
    return hits->first != SL_NONE || hits->resume != SL_NONE ? SL_NONE : k_min(next, to);
}

/* As sl_two_way_turn. */
#define K_HAS_FALL_BACK
K_INLINE size_t k_fall_back(sl_hand_overs *past, const uint8_t *p, size_t m, const uint8_t *t,
                            size_t n, size_t from, int caseless, sl_hits *hits) {
    const size_t starts = n - m + 1;
    size_t offsets[K_MOST_PROBES];
    k_first_offsets(offsets, p, m);
    sl_next_stretch(&past->scanned, from, starts, K_LEAST_FALL_BACK + 4 * m, 4,
                    2 * past->scanned.length);
    from = k_turn_singly(offsets, p, m, t, from, k_min(from + K_FALL_BACK_LEAD, starts), caseless,
                         hits);
    while (from < past->scanned.end) {
#ifdef K_HAS_BATCHES
        k_probe_set set;
        K_UNROLLED(i, K_MOST_PROBES, k_aim(&set, i, p, offsets[i], caseless));
        sl_hits turn = sl_turn_of(hits, m);
        k_scan_in_batches(&set, p, m, t + from, past->scanned.end - from + m - 1, caseless, &turn);
        const size_t next = sl_end_turn(hits, &turn, from);
        if (hits->first != SL_NONE || hits->resume != SL_NONE)
            return SL_NONE;
#else
        const size_t next = from;
#endif
        /* Two-Way's stretch is to outweigh the batches that were spent in vain. */
        const size_t spent = k_min(next - from, 4096) + 1024, end = past->scanned.end;
        from = next < end ? k_turn_singly(offsets, p, m, t, next, end, caseless, hits) : end;
        if (from >= end)
            return from;
        past->linear.length = past->linear.length < spent ? spent : past->linear.length;
        from = sl_two_way_turn(past, p, m, t, n, from, caseless, hits);
    }
    return past->scanned.end = from;
}

#endif
