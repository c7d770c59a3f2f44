/* The one function that the scalar parts and the vector layer both offer. */
#ifndef K_MINIMUM_H
#define K_MINIMUM_H

#include "kernel.h"

K_INLINE size_t k_min(size_t a, size_t b) {
    return a < b ? a : b;
}

#endif
