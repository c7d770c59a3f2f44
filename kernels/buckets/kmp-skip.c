/* KMP Skip Search: try only the windows that both Skip Search's probe and the borders of the text
 * matched so far allow, and never compare matched text again. Worst case O(n). */
#include "parts/borders.h"
#include "parts/offset_lists.h"

#define K_ABOUT                                                                                    \
    .name = "kmp-skip", .family = "buckets", .reference = "Charras, Lecroq and Pehoushek 1998",    \
    .min_length = 1, .worst_case = SL_LINEAR, .axes = ""

typedef struct {
    size_t heads[256];
} k_tables;

/* The strict borders, the plain ones, and the lists' links. */
#define K_EXTRA_BYTES(m) (2 * ((m) + 1) * sizeof(ptrdiff_t) + (m) * sizeof(size_t))
#define K_LINKS(type, tables, m) ((type *)(K_EXTRA(const ptrdiff_t, tables) + 2 * ((m) + 1)))

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_strict_borders(K_EXTRA(ptrdiff_t, k), p, m);
    k_borders(K_EXTRA(ptrdiff_t, k) + m + 1, p, m);
    k_file_symbols(k->heads, K_LINKS(size_t, k, m), p, m);
}

/* Where Skip Search has got to: one past its probe, and the rest of that symbol's list. */
typedef struct {
    size_t after_probe, link;
} k_cursor;

/* The next window that agrees with its probe, or SL_NONE. */
K_INLINE size_t k_next_candidate(const k_tables *k, size_t m, const k_sym *t, size_t n,
                                 k_cursor *cursor) {
    while (cursor->link == 0) {
        cursor->after_probe += SL_SHIFT(m);
        if (cursor->after_probe > n)
            return SL_NONE;
        const k_sym c = SL_READ(t[cursor->after_probe - 1]);
        cursor->link = SL_READ(k->heads[c]);
    }
    return cursor->after_probe - 1 - k_take_offset(&cursor->link, K_LINKS(const size_t, k, m));
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const ptrdiff_t *strict = K_EXTRA(const ptrdiff_t, k), *plain = strict + m + 1;
    k_cursor cursor = {0, 0};
    size_t wall = 0;    /* the end of the text matched so far */
    size_t allowed = 0; /* the first window that its borders allow */
    for (size_t start; (start = k_next_candidate(k, m, t, n, &cursor)) <= n - m;) {
        while (allowed < start && start < wall)
            allowed += k_border_shift(plain, wall - allowed);
        if (start < allowed)
            continue;
        const size_t matched = k_forward(p, t + start, k_excess(wall, start), m);
        if (matched == m && sl_found(hits, start))
            return;
        wall = start + matched;
        allowed = start + k_border_shift(strict, matched);
    }
}
