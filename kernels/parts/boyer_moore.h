/* Boyer and Moore's two tables, for the kernels that shift as they do. */
#ifndef K_BOYER_MOORE_H
#define K_BOYER_MOORE_H

#include "parts/bad_symbol.h"
#include "parts/compare.h"
#include "parts/good_suffix.h"

typedef struct {
    k_shifts delta1;
} k_tables;

#define K_EXTRA_BYTES(m) K_GOOD_SUFFIX_BYTES(m)

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_skip_shifts(&k->delta1, p, m - 1);
    k_good_suffixes(K_EXTRA(size_t, k), p, m);
}

/* The shift when `left` symbols lie left of the suffix that matched; 0 is a match. */
K_INLINE size_t k_greater_shift(const k_tables *k, const k_sym *window, size_t m, size_t left) {
    const size_t good = SL_READ(K_EXTRA(const size_t, k)[left]);
    return left == 0 ? good : k_max(good, k_mismatch_shift(&k->delta1, window, m, left - 1));
}

#endif
