/* GRASPm: skip to a copy of the pattern's last symbol. Verify every window that could cover it,
 * going by the symbol before it too, and move on by the pattern's whole length. Worst case O(nm).
 */
#include "parts/bad_symbol.h"
#include "parts/offset_lists.h"

#define K_ABOUT                                                                                    \
    .name = "graspm", .family = "buckets", .reference = "Deusdado and Carvalho 2009",              \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"

typedef struct {
    k_shifts skip;
    size_t heads[256]; /* the offsets of the last symbol, under the symbol before them */
} k_tables;

#define K_EXTRA_BYTES(m) ((m) * sizeof(size_t))

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_skip_shifts(&k->skip, p, m - 1);
    size_t *next = K_EXTRA(size_t, k);
    const k_sym tail = SL_READ(p[m - 1]);
    /* Nothing comes before offset 0, so if it belongs in any list, it ends them all. */
    SL_WRITE(next[0], 0);
    k_fill(k->heads, 256, SL_READ(p[0]) == tail ? 1 : 0);
    for (size_t offset = 1; offset < m; offset++)
        if (SL_READ(p[offset]) == tail)
            k_file_offset(&k->heads[SL_READ(p[offset - 1])], next, offset);
}

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    for (size_t probe = pattern->m - 1; probe < n;) {
        size_t shift = k_shift_of(&k->skip, SL_READ(t[probe]));
        if (shift == 0) {
            const k_sym before = probe > 0 ? SL_READ(t[probe - 1]) : 0;
            if (k_verify_list(pattern, SL_READ(k->heads[before]), K_EXTRA(const size_t, k), t, n,
                              probe, hits))
                return;
            shift = pattern->m;
        }
        probe += SL_SHIFT(shift);
    }
}

#include "parts/guarded_search.h"
