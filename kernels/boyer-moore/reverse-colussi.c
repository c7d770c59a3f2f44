/* Reverse Colussi: skip on the window's last symbol, with a shift that also keeps the previous
 * window's last symbol matched. Then compare first the positions that rule out the shortest
 * shifts. This is the O(nm) form; its preparation takes O(m^2), with 256 entries for each symbol.
 */
#include "parts/bad_symbol.h"
#include "parts/compare.h"
#include "parts/good_suffix.h"

#define K_ABOUT                                                                                    \
    .name = "reverse-colussi", .family = "boyer-moore", .reference = "Colussi 1994",               \
    .min_length = 1, .max_length = K_COSTLY_LENGTH, .worst_case = SL_YIELDING, .axes = ""

typedef struct {
    size_t unused;
} k_tables;

/* A comparison, and the shift if it fails. Entry m - 1 has only the shift after a match. */
typedef struct {
    size_t index, shift;
} k_test;

/* The tests; a table of symbols for each previous shift, 1 to m; and room for preparing. */
#define K_EXTRA_BYTES(m) ((m) * (sizeof(k_test) + sizeof(k_shifts)) + K_GOOD_SUFFIX_BYTES(m))
#define K_SKIPS(type, tables, m) ((type *)(K_EXTRA(const k_test, tables) + (m)))

K_INLINE void k_prepare_skips(k_shifts *skips, const k_sym *p, size_t m) {
    for (size_t previous = 1; previous <= m; previous++) {
        k_set_all_shifts(&skips[previous - 1], m);
        for (size_t d = m - 1; d > 0; d--)
            if (previous + d >= m ||
                SL_READ(p[m - 1 - previous - d]) == SL_READ(p[m - 1 - previous]))
                k_set_shift(&skips[previous - 1], SL_READ(p[m - 1 - d]), d);
    }
}

K_INLINE void k_list(k_test *test, size_t index, size_t shift) {
    SL_WRITE(test->index, index);
    SL_WRITE(test->shift, shift);
}

K_INLINE void k_prepare_tests(k_test *tests, size_t *scratch, const k_sym *p, size_t m) {
    size_t *overlap = scratch, *listed = scratch + m + 1;
    k_overlaps(overlap, p, m);
    k_fill(listed, m, 0);
    for (size_t d = 1; d < m; d++) {
        /* The greatest index at which the pattern differs from itself moved by d; else d - 1. */
        const size_t index = m - 1 - SL_READ(overlap[d]);
        if (index < m - 1 && !SL_READ(listed[index])) {
            SL_WRITE(listed[index], 1);
            k_list(tests++, index, d);
        }
    }
    for (size_t index = 0; index < m - 1; index++)
        if (!SL_READ(listed[index]))
            k_list(tests++, index, k_period_from(overlap, m, index + 1));
    k_list(tests, m - 1, k_period_from(overlap, m, 1));
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k_shifts *skips = K_SKIPS(k_shifts, k, m);
    k_prepare_skips(skips, p, m);
    k_prepare_tests(K_EXTRA(k_test, k), (size_t *)(void *)(skips + m), p, m);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const k_test *tests = K_EXTRA(const k_test, k);
    const k_sym tail = SL_READ(p[m - 1]);
    for (size_t start = 0, shift = m; start <= n - m; start += SL_SHIFT(shift)) {
        const k_sym c = SL_READ(t[start + m - 1]);
        if (!SL_EQUAL(c, tail)) {
            shift = k_shift_of(K_SKIPS(const k_shifts, k, m) + shift - 1, c);
            continue;
        }
        size_t passed = 0;
        for (; passed < m - 1; passed++) {
            const size_t j = SL_READ(tests[passed].index);
            if (!SL_SAME(t[start + j], p[j]))
                break;
        }
        if (k_settle(hits, start, passed == m - 1, passed))
            return;
        shift = SL_READ(tests[passed].shift);
    }
}
