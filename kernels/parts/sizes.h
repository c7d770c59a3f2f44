/* Arithmetic on lengths, and the tables that grow with the pattern. */
#ifndef K_SIZES_H
#define K_SIZES_H

#include "parts/minimum.h"

/* The longest pattern of a kernel whose preparation is quadratic, or 256 entries a symbol. */
#define K_COSTLY_LENGTH 4096

/* The K_EXTRA_BYTES(m) that follow a kernel's tables, as an array. */
#define K_EXTRA(type, tables) ((type *)((tables) + 1))

K_INLINE size_t k_max(size_t a, size_t b) {
    return a > b ? a : b;
}

/* a - b, or 0 if that would be negative. */
K_INLINE size_t k_excess(size_t a, size_t b) {
    return a > b ? a - b : 0;
}

/* At how many places `length` symbols fit into n. */
K_INLINE size_t k_starts(size_t n, size_t length) {
    return k_excess(n + 1, length);
}

K_INLINE void k_fill(size_t *array, size_t count, size_t value) {
    for (size_t i = 0; i < count; i++)
        SL_WRITE(array[i], value);
}

#endif
