/* The shifts of a left-to-right scan. A border of a string is both a proper prefix and a suffix
 * of it. Each table has m + 1 entries, for 0 to m symbols matched; -1 means no border at all. */
#ifndef K_BORDERS_H
#define K_BORDERS_H

#include "parts/sizes.h"

/* Morris and Pratt's: border[j] is the length of the longest border of p[0..j). */
K_INLINE void k_borders(ptrdiff_t *border, const k_sym *p, size_t m) {
    ptrdiff_t length = -1;
    SL_WRITE(border[0], length);
    for (size_t j = 0; j < m; j++) {
        const k_sym c = SL_READ(p[j]);
        while (length >= 0 && SL_READ(p[length]) != c)
            length = SL_READ(border[length]);
        length++;
        SL_WRITE(border[j + 1], length);
    }
}

/* Knuth's: the longest border that p does not go on from with p[j], which has just failed.
 * Entry m stays as it is: there is no p[m] to look at. */
K_INLINE void k_strict_borders(ptrdiff_t *border, const k_sym *p, size_t m) {
    k_borders(border, p, m);
    for (size_t j = 1; j < m; j++) {
        const ptrdiff_t length = SL_READ(border[j]);
        if (SL_READ(p[length]) == SL_READ(p[j]))
            SL_WRITE(border[j], SL_READ(border[length]));
    }
}

/* The shift after `matched` symbols. */
K_INLINE size_t k_border_shift(const ptrdiff_t *border, size_t matched) {
    return (size_t)((ptrdiff_t)matched - SL_READ(border[matched]));
}

#endif
