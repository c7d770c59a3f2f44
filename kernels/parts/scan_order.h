/* Sunday's scan orders, and the shift that goes with any order. */
#ifndef K_SCAN_ORDER_H
#define K_SCAN_ORDER_H

#include "parts/positions.h"

/* Fills `order` with 0 to m - 1, by falling merit and then falling index (Shell's sort). */
K_INLINE void k_order_by_merit(size_t *order, const size_t *merit, size_t m) {
    for (size_t i = 0; i < m; i++)
        SL_WRITE(order[i], m - 1 - i);
    size_t gap = 1;
    while (gap < m / 3)
        gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3)
        for (size_t i = gap; i < m; i++) {
            const size_t index = SL_READ(order[i]);
            const size_t own = SL_READ(merit[index]);
            size_t place = i;
            for (; place >= gap; place -= gap) {
                const size_t ahead = SL_READ(order[place - gap]);
                const size_t other = SL_READ(merit[ahead]);
                if (other > own || (other == own && ahead > index))
                    break;
                SL_WRITE(order[place], ahead);
            }
            SL_WRITE(order[place], index);
        }
}

/* First the symbols that are furthest from their previous copy. `scratch` has m entries. */
K_INLINE void k_maximal_shift_order(size_t *order, size_t *scratch, const k_sym *p, size_t m) {
    k_distances(scratch, p, m);
    k_order_by_merit(order, scratch, m);
}

/* First the rarest symbols. Frequencies are told apart down to one in 2^31. */
K_INLINE void k_optimal_mismatch_order(size_t *order, size_t *scratch, const k_sym *p, size_t m,
                                       const sl_hints *hints) {
    for (size_t i = 0; i < m; i++)
        SL_WRITE(scratch[i], SIZE_MAX - (size_t)(k_frequency(hints, SL_READ(p[i])) * 2147483648.f));
    k_order_by_merit(order, scratch, m);
}

/* Sunday's delta 2. shift[r], for r from 0 to m, is the least move that keeps the first r symbols
 * of the order matched and changes the next. Quadratic at worst. */
K_INLINE void k_order_shifts(size_t *shift, const size_t *order, const k_sym *p, size_t m) {
    k_fill(shift, m + 1, m);
    for (size_t d = m - 1; d > 0; d--) {
        size_t rank = 0;
        for (; rank < m; rank++) {
            const size_t i = SL_READ(order[rank]);
            if (i < d) /* nothing of the pattern comes to lie there, which suits either case */
                SL_WRITE(shift[rank], d);
            else if (SL_READ(p[i - d]) != SL_READ(p[i]))
                break;
        }
        SL_WRITE(shift[rank], d);
    }
}

#endif
