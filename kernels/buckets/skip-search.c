/* Skip Search: every window holds one of each m-th symbol of the text, so probe only those, and
 * verify the windows that agree with the probe. Worst case O(nm). */
#include "parts/offset_lists.h"

#define K_ABOUT                                                                                    \
    .name = "skip-search", .family = "buckets", .reference = "Charras, Lecroq and Pehoushek 1998", \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = ""

typedef struct {
    size_t heads[256];
} k_tables;

#define K_EXTRA_BYTES(m) ((m) * sizeof(size_t))

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_file_symbols(k->heads, K_EXTRA(size_t, k), p, m);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const k_pattern pattern = k_unguarded(p, m);
    for (size_t probe = m - 1; probe < n; probe += SL_SHIFT(m)) {
        const k_sym c = SL_READ(t[probe]);
        if (k_verify_list(&pattern, SL_READ(k->heads[c]), K_EXTRA(const size_t, k), t, n, probe,
                          hits))
            return;
    }
}
