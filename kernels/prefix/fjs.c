/* FJS: Quick Search's shifts until the window's last symbol matches, then Knuth, Morris and Pratt
 * for as long as part of the pattern is known to match. At most 3n - 2m comparisons.
 *
 * A pattern with don't-cares takes O(nm): matching is then not transitive, so borders hold only
 * before the first don't-care, and nothing is remembered from one window to the next. */
#include "parts/bad_symbol.h"
#include "parts/borders.h"
#include "parts/compare.h"

#define K_ABOUT                                                                                    \
    .name = "fjs", .family = "prefix", .reference = "Franek, Jennings and Smyth 2007",             \
    .min_length = 1, .worst_case = SL_LINEAR, .wildcards = 1,                                      \
    .axes = "width=8,16,32 slots=256,65536"

typedef struct {
    k_shifts by_next;
    size_t first_wildcard; /* m if there is none */
    k_sym wildcard;
} k_tables;

#define K_EXTRA_BYTES(m) (((m) + 1) * sizeof(ptrdiff_t))

/* A don't-care at index i matches any next symbol, so no shift may exceed m - i. */
K_INLINE void k_prepare_wildcards(k_tables *k, const k_sym *p, size_t m) {
    size_t after = m;
    while (SL_READ(p[after - 1]) != k->wildcard)
        after--;
    k_sunday_shifts(&k->by_next, p + after, m - after);
    k_borders(K_EXTRA(ptrdiff_t, k), p, k->first_wildcard);
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    size_t first = hints->wildcard < 0 ? m : 0;
    while (first < m && SL_READ(p[first]) != (uint32_t)hints->wildcard)
        first++;
    k->first_wildcard = first;
    k->wildcard = (k_sym)hints->wildcard;
    if (first < m) {
        k_prepare_wildcards(k, p, m);
        return;
    }
    k_sunday_shifts(&k->by_next, p, m);
    k_strict_borders(K_EXTRA(ptrdiff_t, k), p, m);
}

/* The first window from `start` on that ends in `tail`, or a start beyond `last`. */
K_INLINE size_t k_skip(const k_tables *k, k_sym tail, size_t m, const k_sym *t, size_t start,
                       size_t last) {
    const k_sym *ends = t + m - 1;
    for (; start < last; start += SL_SHIFT(k_shift_of(&k->by_next, SL_READ(ends[start + 1]))))
        if (SL_EQUAL(SL_READ(ends[start]), tail))
            return start;
    return start == last && SL_EQUAL(SL_READ(ends[start]), tail) ? start : last + 1;
}

K_INLINE void k_search_wildcards(const k_tables *k, const k_sym *p, size_t m, const k_sym *t,
                                 size_t n, sl_hits *hits) {
    const k_sym tail = SL_READ(p[m - 1]);
    for (size_t start = 0; start <= n - m;) {
        if (tail != k->wildcard && (start = k_skip(k, tail, m, t, start, n - m)) > n - m)
            return;
        size_t j = 0;
        for (; j < m; j++) {
            const k_sym c = SL_READ(p[j]);
            if (c != k->wildcard && !SL_EQUAL(SL_READ(t[start + j]), c))
                break;
        }
        if ((j == m && sl_found(hits, start)) || start == n - m)
            return;
        const size_t by_border =
            k_border_shift(K_EXTRA(const ptrdiff_t, k), k_min(j, k->first_wildcard));
        start += SL_SHIFT(k_max(by_border, k_shift_of(&k->by_next, SL_READ(t[start + m]))));
    }
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    if (k->first_wildcard < m) {
        k_search_wildcards(k, p, m, t, n, hits);
        return;
    }
    const k_sym tail = SL_READ(p[m - 1]);
    for (size_t start = 0, known = 0; start <= n - m;) {
        size_t matched;
        if (known > 0) {
            matched = k_forward(p, t + start, known, m);
        } else {
            start = k_skip(k, tail, m, t, start, n - m);
            if (start > n - m)
                return;
            matched = k_forward(p, t + start, 0, m - 1);
            if (matched == m - 1)
                matched = m;
        }
        if (matched == m && sl_found(hits, start))
            return;
        const size_t shift = k_border_shift(K_EXTRA(const ptrdiff_t, k), matched);
        start += SL_SHIFT(shift);
        known = k_excess(matched, shift);
    }
}
