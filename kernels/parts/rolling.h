/* Ends a kernel that keeps a signature of the window, and verifies where it is the pattern's.
 * The kernel defines k_tables with a member `signature`, k_append and k_remove. */
#ifndef K_ROLLING_H
#define K_ROLLING_H

#include "parts/verify.h"

K_INLINE uint64_t k_signature(const k_sym *symbols, size_t m) {
    uint64_t signature = 0;
    for (size_t i = 0; i < m; i++)
        signature = k_append(signature, SL_READ(symbols[i]));
    return signature;
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k->signature = k_signature(p, m);
#if defined(K_MODULUS)
    k->first_weight = k_first_weight(m);
#endif
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const k_pattern pattern = k_unguarded(p, m);
    uint64_t signature = k_signature(t, m);
    for (size_t start = 0;; start += SL_SHIFT(1)) {
        if (signature == k->signature && k_verify(&pattern, t, start, hits))
            return;
        if (start == n - m) /* rolling once more would read past the text */
            return;
        signature = k_remove(k, signature, SL_READ(t[start]));
        signature = k_append(signature, SL_READ(t[start + m]));
    }
}

#endif
