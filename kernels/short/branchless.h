/* Choosing without branches. The masks are hidden from the optimiser, which would put them back. */
#ifndef K_BRANCHLESS_H
#define K_BRANCHLESS_H

#include "vector/vector.h"

/* All ones if the condition holds, else zero. */
K_INLINE size_t k_mask_if(int condition) {
    return k_opaque(0 - (size_t)condition);
}

/* The index of the lowest bit that is set, or 64. */
K_INLINE size_t k_zeros_below(uint64_t bits) {
#if defined(K_ISA_AVX512) || defined(K_ISA_AVX2)
    return (size_t)_tzcnt_u64(bits);
#else
    return k_lowest(bits | UINT64_C(1) << 63) + (bits == 0);
#endif
}

#endif
