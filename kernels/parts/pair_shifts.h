/* Bad-character tables for two neighbouring bytes of the text. */
#ifndef K_PAIR_SHIFTS_H
#define K_PAIR_SHIFTS_H

#include "kernel.h"

typedef struct {
    k_shift slot[65536];
} k_pair_shifts;

K_INLINE size_t k_pair(size_t first, size_t second) {
    return first | second << 8;
}

/* The pair at `at` by two reads, and by one. */
K_INLINE size_t k_read_pair(const k_sym *at) {
    const k_sym first = SL_READ(at[0]);
    return k_pair(first, SL_READ(at[1]));
}

K_INLINE size_t k_load_pair(const k_sym *at) {
    const k_sym *both = (const k_sym *)SL_TOUCH(at, 2);
    return k_pair(both[0], both[1]);
}

K_INLINE size_t k_pair_shift(const k_pair_shifts *table, size_t pair) {
    return (size_t)SL_READ(table->slot[pair]);
}

/* The shifts that bring the last copy of a pair in the pattern's first `count` symbols to the
 * window's indices `at` and `at` + 1. With `step` -1, the pattern is read backwards from `p`. */
K_INLINE void k_align_pairs(k_pair_shifts *table, const k_sym *p, ptrdiff_t step, size_t count,
                            size_t at) {
    const k_shift past = k_clamp(at + 2);
    for (size_t pair = 0; pair < 65536; pair++)
        SL_WRITE(table->slot[pair], past);
    k_sym before = SL_READ(p[0]);
    for (size_t any = 0; any < 256; any++)
        SL_WRITE(table->slot[k_pair(any, before)], k_clamp(at + 1));
    for (size_t i = 1; i < count; i++) {
        const k_sym c = SL_READ(p[step * (ptrdiff_t)i]);
        SL_WRITE(table->slot[k_pair(before, c)], k_clamp(at + 1 - i));
        before = c;
    }
}

/* Berry and Ravindran's, for the two symbols after the window. */
K_INLINE void k_berry_ravindran_shifts(k_pair_shifts *table, const k_sym *p, ptrdiff_t step,
                                       size_t m) {
    k_align_pairs(table, p, step, m, m);
    const k_sym tail = SL_READ(p[step * (ptrdiff_t)(m - 1)]);
    for (size_t any = 0; any < 256; any++)
        SL_WRITE(table->slot[k_pair(tail, any)], 1);
}

#endif
