/* The match loops: a pattern against one window of the text. */
#ifndef K_COMPARE_H
#define K_COMPARE_H

#include "parts/sizes.h"

#include <string.h>

/* Compares from `from` up to `to`. Returns the index of the mismatch; at least `to` if none. */
K_INLINE size_t k_forward(const k_sym *p, const k_sym *window, size_t from, size_t to) {
    while (from < to && SL_SAME(window[from], p[from]))
        from++;
    return from;
}

/* Compares from `to` - 1 down to `from`. Returns how many symbols lie left of the part that
 * matched: one more than the index of the mismatch, and at most `from` if there is none. */
K_INLINE size_t k_backward(const k_sym *p, const k_sym *window, size_t from, size_t to) {
    while (to > from && SL_SAME(window[to - 1], p[to - 1]))
        to--;
    return to;
}

/* One read of a constant 1 to 8 bytes, at any alignment. */
K_INLINE uint64_t k_word(const void *at, size_t bytes) {
    uint64_t word = 0;
    memcpy(&word, SL_TOUCH(at, bytes), bytes);
    return word;
}

K_INLINE int k_same_word(const k_sym *p, const k_sym *window, size_t at, size_t bytes) {
    return SL_EQUAL(k_word(window + at, bytes), k_word(p + at, bytes));
}

/* As k_forward from 0, for bytes, a word at a time; a mismatch may lie up to seven further on. */
K_INLINE size_t k_forward_by_words(const k_sym *p, const k_sym *window, size_t m) {
    if (m < 4)
        return k_forward(p, window, 0, m);
    if (m < 8)
        return k_same_word(p, window, m - 4, 4) && k_same_word(p, window, 0, 4) ? m : 0;
    for (size_t j = 0; j < m - 8; j += 8)
        if (!k_same_word(p, window, j, 8))
            return j;
    return k_same_word(p, window, m - 8, 8) ? m : m - 8;
}

/* Whether the first `count` symbols agree, by memcmp. The model cannot see into the C library,
 * and counts the loop that the call stands for. */
K_INLINE int k_memcmp_same(const k_sym *p, const k_sym *window, size_t count) {
#if defined(SL_MODEL)
    return k_forward(p, window, 0, count) == count;
#else
    return memcmp(window, p, count * sizeof *p) == 0;
#endif
}

/* Ends a window: reports it if it matched, and charges the `work` symbols that it took.
 * Every earlier window must be decided. Nonzero: return now. */
K_INLINE int k_settle(sl_hits *hits, size_t start, int matched, size_t work) {
    return (matched && sl_found(hits, start)) || sl_gives_up(hits, start + 1, work);
}

#endif
