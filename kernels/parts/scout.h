/* The scout step, which all of Natrajan and Anand's Scout algorithms share. */
#ifndef K_SCOUT_H
#define K_SCOUT_H

#include "parts/compare.h"

/* Sends `scout`, the pattern's symbol j, along the text from the window at `start`. Returns the
 * next window that has it at index j, or `last` + 1. The window moves once, when it is found. */
K_INLINE size_t k_send_scout(k_sym scout, size_t j, const k_sym *t, size_t start, size_t last) {
    size_t next = start + 1;
    while (next <= last && !SL_EQUAL(SL_READ(t[next + j]), scout))
        next++;
    return start + SL_SHIFT(next - start);
}

#endif
