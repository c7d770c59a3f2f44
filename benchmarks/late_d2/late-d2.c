/* Hume and Sunday's toolkit with a d2 that takes the shift of the position after the mismatch,
 * wherever that is the smaller and so is safe. It gives their published steps; d2 itself does not.
 */
#define K_MATCH_REV 1
#define K_TABLE_INT 1
#define K_UNROLL 3
#define k_prepare k_prepare_as_defined
#include "parts/toolkit.h"
#undef k_prepare

#define K_ABOUT                                                                                    \
    .name = "late-d2", .family = "benchmark", .reference = "Hume and Sunday 1991",                 \
    .min_length = 1, .max_length = K_MAX_LENGTH,                                                   \
    .axes = "skip=ufast,none,fast shift=d2,d1^d2 bounds=checked,sentinel"

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    k_prepare_as_defined(k, p, m, hints);
    size_t *good = K_EXTRA(size_t, k);
    for (size_t j = 0; j < m; j++)
        good[j] = k_min(good[j], good[j + 1]);
}
