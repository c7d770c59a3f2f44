/* CPython's default find loop: Horspool and Quick Search, with their tables shrunk to one shift
 * and a 64-bit set of the pattern's symbols. Unlike CPython, it counts overlapping matches and
 * never changes over to Two-Way. Worst case O(nm). */
#include "parts/positions.h"
#include "parts/verify.h"

#define K_ABOUT                                                                                    \
    .name = "python-fast", .family = "skip-loop", .reference = "Lundh 2006, in CPython",           \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = ""

typedef struct {
    uint64_t symbols;
    size_t after_verifying;
} k_tables;

K_INLINE uint64_t k_bit_of(k_sym c) {
    return (uint64_t)1 << (c & 63);
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    uint64_t symbols = 0;
    for (size_t i = 0; i < m; i++)
        symbols |= k_bit_of(SL_READ(p[i]));
    k->symbols = symbols;
    k->after_verifying = k_distance(p, m - 1);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const k_pattern pattern = k_unguarded(p, m);
    const k_sym tail = SL_READ(p[m - 1]);
    for (size_t start = 0; start <= n - m;) {
        const int candidate = SL_EQUAL(SL_READ(t[start + m - 1]), tail);
        if ((candidate && k_verify_part(&pattern, t, start, 0, m - 1, hits)) || start == n - m)
            return;
        if (!(k->symbols & k_bit_of(SL_READ(t[start + m]))))
            start += SL_SHIFT(m + 1);
        else
            start += SL_SHIFT(candidate ? k->after_verifying : 1);
    }
}
