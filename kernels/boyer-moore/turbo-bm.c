/* Turbo-BM: Boyer and Moore, remembering the text that matched in the previous window. The scan
 * jumps over it, and matching less than that allows a "turbo" shift. At most 2n comparisons.
 *
 * A widely copied version also raises the shift above the memory's length when the bad symbol
 * beats the turbo shift. That loses the second abacaaba in abacaabaabacaaba, and is left out. */
#include "parts/bad_symbol.h"
#include "parts/compare.h"
#include "parts/good_suffix.h"

#define K_ABOUT                                                                                    \
    .name = "turbo-bm", .family = "boyer-moore", .reference = "Crochemore and others 1994",        \
    .min_length = 1, .worst_case = SL_LINEAR, .axes = ""

typedef struct {
    k_shifts by_symbol;
} k_tables;

#define K_EXTRA_BYTES(m) K_GOOD_SUFFIX_BYTES(m)

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_horspool_shifts(&k->by_symbol, p, m);
    k_good_suffixes(K_EXTRA(size_t, k), p, m);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    size_t memory = 0, shift = m; /* `memory` symbols are known to match, up to index m - shift */
    for (size_t start = 0; start <= n - m; start += SL_SHIFT(shift)) {
        size_t left = k_backward(p, t + start, m - shift, m);
        if (left == m - shift)
            left = k_backward(p, t + start, 0, left - memory);
        if (left == 0 && sl_found(hits, start))
            return;
        const size_t matched = m - left;
        const size_t good = SL_READ(K_EXTRA(const size_t, k)[left]);
        shift = k_max(good, k_excess(memory, matched));
        if (left > 0)
            shift = k_max(shift, k_mismatch_shift(&k->by_symbol, t + start, m, left - 1));
        memory = shift == good ? k_min(m - shift, matched) : 0;
    }
}
