/* What keeps a search linear. A kernel that has verified too much gives up; Two-Way takes a
 * stretch of the text, and hands back. The stretch doubles while the kernel gives up again at once,
 * so a burst of false candidates costs in proportion to its own length. */
#ifndef SL_HAND_OVER_H
#define SL_HAND_OVER_H

#include "linear/two_way.h"

#if defined(__GNUC__)
#define SL_OUTLINE static __attribute__((noinline, unused))
#else
#define SL_OUTLINE static inline
#endif

/* The hits of one turn of a kernel. Beyond SL_WORK_RATE a byte it may verify the pattern twice,
 * and some 64 short candidates: about what starting Two-Way would cost. */
SL_INLINE sl_hits sl_turn_of(const sl_hits *hits, size_t m) {
    sl_hits turn =
        sl_no_hits(hits->mode, hits->allowance == SL_NONE ? 2 * m + 2048 : hits->allowance);
    if (hits->mode == SL_ALL) {
        turn.offsets = hits->offsets + hits->count;
        turn.capacity = hits->capacity - hits->count;
    }
    return turn;
}

/* As sl_gives_up, for a kernel that knows that another would now be faster. */
SL_INLINE int sl_gives_up_now(sl_hits *hits, size_t next) {
    return sl_gives_up(hits, next, hits->allowance + SL_WORK_RATE * next + 1);
}

/* In fours, which compilers make vectors of. */
SL_INLINE void sl_move_offsets(size_t *offsets, size_t count, size_t by) {
    size_t *const end = offsets + (by > 0 ? count : 0);
    for (; end - offsets >= 4; offsets += 4)
        offsets[0] += by, offsets[1] += by, offsets[2] += by, offsets[3] += by;
    for (; offsets < end; offsets++)
        *offsets += by;
}

/* Adds a turn that began at `from`. Gives the start at which to hand over, or else SL_NONE. A
 * caller that set an allowance of its own hands over by itself. */
SL_INLINE size_t sl_end_turn(sl_hits *hits, const sl_hits *turn, size_t from) {
    if (hits->mode == SL_ALL)
        sl_move_offsets(turn->offsets, turn->count, from);
    hits->count += turn->count;
    hits->work = turn->work;
    hits->first = turn->first + (from & (0 - (size_t)(turn->first != SL_NONE)));
    const size_t next = turn->resume == SL_NONE ? SL_NONE : from + turn->resume;
    if (hits->allowance == SL_NONE && (hits->mode != SL_ALL || hits->count < hits->capacity))
        return next;
    hits->resume = next;
    return SL_NONE;
}

/* What is kept from one hand-over to the next. It starts as zeros. */
typedef struct {
    size_t length, end;
} sl_stretch;

typedef struct {
    sl_stretch linear, scanned; /* the last that Two-Way took, and a vector kernel's fall-back */
    sl_factorisation parts;
} sl_hand_overs;

/* Moves on to the stretch from `from`, among `starts`: `growth` times as long as the last if that
 * ended under `lately` bytes ago, and otherwise `least`. */
SL_INLINE void sl_next_stretch(sl_stretch *stretch, size_t from, size_t starts, size_t least,
                               size_t growth, size_t lately) {
    const size_t left = starts - from, last = stretch->length;
    const size_t wanted = last == 0 || from - stretch->end >= lately ? least
                          : last < left / growth                     ? last * growth
                                                                     : left;
    stretch->length = wanted < left ? wanted : left;
    stretch->end = from + stretch->length;
}

SL_INLINE int sl_two_way_in_mode(const sl_hand_overs *past, const uint8_t *p, size_t m,
                                 const uint8_t *t, size_t from, size_t form, sl_hits *hits) {
    sl_hits local = hits->mode == SL_COUNT ? sl_no_hits(SL_COUNT, SL_NONE) : *hits;
    if (hits->mode == SL_COUNT) { /* the commonest by far, with the mode a constant */
        sl_two_way_leaping(past->parts, p, m, t, from, past->linear.end - 1, form, 1, &local);
        hits->count += local.count;
        return 0;
    }
    const int stop =
        sl_two_way_leaping(past->parts, p, m, t, from, past->linear.end - 1, form, 1, &local);
    *hits = local;
    return stop;
}

/* Two-Way's turn, from the start `from`. Gives the start at which it hands back, or SL_NONE if the
 * search is over. Its least stretch is long enough to pay for the allowance of the next turn.
 * A kernel that lasts 8 KiB has had time to learn, and to earn back its start. */
SL_OUTLINE size_t sl_two_way_turn(sl_hand_overs *past, const uint8_t *p, size_t m, const uint8_t *t,
                                  size_t n, size_t from, int caseless, sl_hits *hits) {
    if (past->linear.end == 0)
        past->parts = caseless ? sl_factorise(p, m, SL_FOLDED_BYTES) : sl_factorise(p, m, 1);
    sl_next_stretch(&past->linear, from, n - m + 1, 4 * m + 512, 2, 4 * m + 8192);
    const int stop = caseless ? sl_two_way_in_mode(past, p, m, t, from, SL_FOLDED_BYTES, hits)
                              : sl_two_way_in_mode(past, p, m, t, from, 1, hits);
    return stop ? SL_NONE : past->linear.end;
}

SL_INLINE void sl_forget_hand_overs(sl_hand_overs *past) {
    past->linear.length = past->linear.end = past->scanned.length = past->scanned.end = 0;
}

#endif
