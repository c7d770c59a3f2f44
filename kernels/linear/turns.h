/* The kernel above, in linear time: it takes turns with Two-Way. A kernel that includes
 * probe/fall_back.h has that scan try first. */
#ifndef K_TURNS_H
#define K_TURNS_H

#include "linear/hand_over.h"

/* As k_search, for bytes. Given an allowance, it does not hand over, but stops as k_search does. */
K_INLINE void k_search_in_turns(const k_tables *k, const k_sym *p, size_t m, const k_sym *t,
                                size_t n, int caseless, sl_hits *hits) {
    sl_hand_overs past;
    size_t from = 0;
    do {
        sl_hits turn = sl_turn_of(hits, m);
        k_search(k, p, m, t + from, n - from, &turn);
        const size_t next = sl_end_turn(hits, &turn, from);
        if (!SL_SELDOM(next <= n - m))
            return;
        if (from == 0)
            sl_forget_hand_overs(&past);
        sl_hits copy = *hits; /* so that `hits` stays in registers, and its mode a constant */
#ifdef K_HAS_FALL_BACK
        from = k_fall_back(&past, p, m, t, n, next, caseless, &copy);
#else
        from = sl_two_way_turn(&past, (const uint8_t *)p, m, (const uint8_t *)t, n, next, caseless,
                               &copy);
#endif
        hits->count = copy.count, hits->first = copy.first, hits->resume = copy.resume;
    } while (from <= n - m);
}

#endif
