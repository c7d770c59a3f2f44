/* Alpha Skip Search: Skip Search on grams of about log2(m) bytes, which few offsets share.
 * The grams are in an exact hash table, where the paper has a trie. Worst case O(nm). */
#include "parts/offset_lists.h"

#define K_ABOUT                                                                                    \
    .name = "alpha-skip", .family = "buckets", .reference = "Charras, Lecroq and Pehoushek 1998",  \
    .min_length = 1, .worst_case = SL_YIELDING, .axes = "guard=1,2,4,8"

typedef struct {
    size_t gram_length;
    unsigned slot_bits;
} k_tables;

/* The lists' links, then their heads: a power of two above 4m, so most probes find an empty slot.
 */
#define K_EXTRA_BYTES(m) (9 * (m) * sizeof(size_t))

/* The slot whose list is of `gram`, or else an empty one. Sets `link` to what it holds. */
K_INLINE size_t k_find_slot(const k_tables *k, const k_sym *p, size_t m, const k_sym *gram,
                            size_t *link) {
    const size_t *heads = K_EXTRA(const size_t, k) + m;
    uint64_t folded = 0;
    for (size_t i = 0; i < k->gram_length; i++)
        folded = (folded << 7 | folded >> 57) ^ SL_READ(gram[i]);
    size_t slot = (size_t)(SL_HEAVY(folded * UINT64_C(0x9e3779b97f4a7c15)) >> (64 - k->slot_bits));
    while ((*link = SL_READ(heads[slot])) != 0 &&
           k_forward(p + *link - 1, gram, 0, k->gram_length) < k->gram_length)
        slot = (slot + 1) & (((size_t)1 << k->slot_bits) - 1);
    return slot;
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    unsigned log_m = 0;
    while (m >> log_m > 1)
        log_m++;
    k->gram_length = k_max(1, k_min(log_m, m / 2));
    k->slot_bits = log_m + 3;
    size_t *next = K_EXTRA(size_t, k), *heads = next + m;
    k_fill(heads, (size_t)1 << k->slot_bits, 0);
    for (size_t offset = 0, link; offset + k->gram_length <= m; offset++)
        k_file_offset(&heads[k_find_slot(k, p, m, p + offset, &link)], next, offset);
}

K_INLINE void k_scan(const k_tables *k, const k_pattern *pattern, const k_sym *t, size_t n,
                     sl_hits *hits) {
    const size_t stride = pattern->m - k->gram_length + 1;
    for (size_t probe = stride - 1; probe <= n - k->gram_length; probe += SL_SHIFT(stride)) {
        size_t link;
        k_find_slot(k, pattern->p, pattern->m, t + probe, &link);
        if (k_verify_list(pattern, link, K_EXTRA(const size_t, k), t, n, probe, hits))
            return;
    }
}

#include "parts/guarded_search.h"
