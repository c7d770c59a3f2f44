/* HASHq: Horspool's skip loop, on an 8-bit hash of the window's last q bytes in place of its last
 * byte. Worst case O(nm). */
#include "parts/bad_symbol.h"
#include "parts/verify.h"

#define K_ABOUT                                                                                    \
    .name = "hash-q", .family = "hashing", .reference = "Lecroq 2007", .min_length = K_Q,          \
    .worst_case = SL_YIELDING, .axes = "q=3,5,8 guard=1,2,4,8"

typedef struct {
    k_shifts by_hash; /* 0 for the pattern's last gram */
    size_t after_verifying;
} k_tables;

K_INLINE k_sym k_hash(const k_sym *gram) {
    unsigned hash = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < K_Q; i++)
        hash = (hash << 1) + SL_READ(gram[i]);
    return (k_sym)hash;
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    const size_t last = m - K_Q;
    k_set_all_shifts(&k->by_hash, last + 1);
    for (size_t at = 0; at < last; at++)
        k_set_shift(&k->by_hash, k_hash(p + at), last - at);
    const k_sym last_hash = k_hash(p + last);
    k->after_verifying = k_shift_of(&k->by_hash, last_hash);
    k_set_shift(&k->by_hash, last_hash, 0);
}

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    const k_sym *last_grams = t + pattern->m - K_Q;
    for (size_t start = 0; start <= n - pattern->m;) {
        size_t shift = k_shift_of(&k->by_hash, k_hash(last_grams + start));
        if (shift == 0) {
            if (k_verify(pattern, t, start, hits))
                return;
            shift = k->after_verifying;
        }
        start += SL_SHIFT(shift);
    }
}

#include "parts/guarded_search.h"
