/* The simplest skip loops: look for one symbol, at one index of the window. */
#ifndef K_STEP_H
#define K_STEP_H

#include "kernel.h"

#include <string.h>

/* The first start from `start` to `last` with column[start] = c, or one beyond `last`.
 * `column` is the text plus the index. Each step is a shift. */
K_INLINE size_t k_step_to(const k_sym *column, k_sym c, size_t start, size_t last) {
    while (start <= last && !SL_EQUAL(SL_READ(column[start]), c))
        start += SL_SHIFT(1);
    return start;
}

/* The same by memchr, for bytes and start <= last. The model cannot see into the C library, and
 * counts the loop that the call stands for. */
K_INLINE size_t k_memchr_to(const k_sym *column, k_sym c, size_t start, size_t last) {
#if defined(SL_MODEL)
    return k_step_to(column, c, start, last);
#else
    const k_sym *found = (const k_sym *)memchr(column + start, (int)c, last + 1 - start);
    return found ? (size_t)(found - column) : last + 1;
#endif
}

#endif
