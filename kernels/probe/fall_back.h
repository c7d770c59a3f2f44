/* For a vector kernel that gives up. Its text is seldom hostile: more often its filter suits this
 * stretch badly. So a scan that learns from each false candidate tries before Two-Way does. */
#ifndef K_FALL_BACK_H
#define K_FALL_BACK_H

#include "linear/hand_over.h"
#include "probe/batches.h"

/* The scan is about as fast as the kernels, and takes a microsecond to learn: its stretches can be
 * long, and must be. */
#define K_LEAST_FALL_BACK ((size_t)64 << 10)

/* As sl_two_way_turn. */
#define K_TAKE_OVER k_fall_back
K_OUTLINE size_t k_fall_back(sl_hand_overs *past, const uint8_t *p, size_t m, const uint8_t *t,
                             size_t n, size_t from, int caseless, sl_hits *hits) {
    k_probe_set set;
    k_aim_evenly(&set, p, m, 0);
    sl_next_stretch(&past->scanned, from, n - m + 1, K_LEAST_FALL_BACK + 4 * m, 4);
    while (from < past->scanned.end) {
        sl_hits turn = sl_turn_of(hits, m);
        k_scan_in_batches(&set, p, m, t + from, past->scanned.end - from + m - 1, &turn);
        const size_t next = sl_end_turn(hits, &turn, from);
        if (hits->first != SL_NONE || hits->resume != SL_NONE)
            return SL_NONE;
        from = next < past->scanned.end ? sl_two_way_turn(past, p, m, t, n, next, caseless, hits)
                                        : past->scanned.end;
    }
    return past->scanned.end = from;
}

#endif
