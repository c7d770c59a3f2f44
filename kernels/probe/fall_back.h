/* For a vector kernel that gives up. Its text is seldom hostile: more often its filter suits this
 * stretch badly. So a scan that learns from each false candidate tries before Two-Way does. */
#ifndef K_FALL_BACK_H
#define K_FALL_BACK_H

#include "linear/hand_over.h"
#include "probe/batches.h"

/* The scan is about as fast as the kernels, and takes a microsecond to learn: its stretches can be
 * long, and must be. */
#define K_LEAST_FALL_BACK ((size_t)64 << 10)

/* A pattern that misleads a filter is mostly runs or repeats, and so is its text. What tells them
 * apart is the bytes that the pattern has fewest of. */
K_OUTLINE void k_aim_at_oddest(k_probe_set *set, const uint8_t *p, size_t m, int caseless) {
    uint8_t copies[256] = {0};
    size_t least[K_MOST_PROBES] = {255, 255, 255, 255};
    size_t offset[K_MOST_PROBES] = {0, m - 1, m / 2, m / 4};
    for (size_t j = 0; j < m && m > 16; j++)
        if (copies[SL_READ(p[j])] < 16) /* more than that says no more, and a run would be slow */
            copies[p[j]]++;
    for (size_t j = 0; j < m && m > 16; j++) {
        const size_t count = copies[SL_READ(p[j])];
        size_t place = K_MOST_PROBES - 1;
        if (count >= least[place])
            continue;
        for (; place > 0 && count < least[place - 1]; place--)
            least[place] = least[place - 1], offset[place] = offset[place - 1];
        least[place] = count, offset[place] = j;
        copies[p[j]] = 255;
    }
    for (size_t i = 0; i < K_MOST_PROBES; i++)
        k_aim(set, i, p, offset[i], caseless);
}

/* As sl_two_way_turn. */
#define K_HAS_FALL_BACK
K_INLINE size_t k_fall_back(sl_hand_overs *past, const uint8_t *p, size_t m, const uint8_t *t,
                            size_t n, size_t from, int caseless, sl_hits *hits) {
    k_probe_set set;
    k_aim_at_oddest(&set, p, m, caseless);
    sl_next_stretch(&past->scanned, from, n - m + 1, K_LEAST_FALL_BACK + 4 * m, 4,
                    past->scanned.length);
    while (from < past->scanned.end) {
        sl_hits turn = sl_turn_of(hits, m);
        k_scan_in_batches(&set, p, m, t + from, past->scanned.end - from + m - 1, caseless, &turn);
        const size_t next = sl_end_turn(hits, &turn, from);
        if (hits->first != SL_NONE || hits->resume != SL_NONE)
            return SL_NONE;
        /* Two-Way's stretch is to outweigh the batches that were spent in vain. */
        const size_t spent = k_min(next - from, 4096) + 1024;
        if (next < past->scanned.end && past->linear.length < spent)
            past->linear.length = spent;
        from = next < past->scanned.end ? sl_two_way_turn(past, p, m, t, n, next, caseless, hits)
                                        : past->scanned.end;
    }
    return past->scanned.end = from;
}

#endif
