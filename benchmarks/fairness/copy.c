/* Brute force, whose speed depends much on where its loop lies. Each value of `copy` is built
 * apart and starts at another code offset; `extra` searches that percentage of the text twice. */
#include "kernel.h"
#include "parts/no_tables.h"

#define K_ABOUT                                                                                    \
    .name = "copy", .family = "benchmark", .reference = "none", .min_length = 1,                   \
    .axes = "copy=1,2 extra=0,5"

/* Volatile, so that all the variants have the same instructions. */
static const volatile size_t k_settings[] = {K_EXTRA, K_COPY};

#if K_COPY == 2
__asm__(".text\n.skip 16");
#endif

static __attribute__((noinline)) size_t k_next(const k_sym *p, size_t m, const k_sym *t, size_t n,
                                               size_t start) {
    for (; start + m <= n; start++) {
        size_t j = 0;
        while (j < m && t[start + j] == p[j])
            j++;
        if (j == m)
            return start;
    }
    return SL_NONE;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    const size_t again = n * k_settings[0] / 100;
    for (size_t at = k_next(p, m, t, again, 0); at != SL_NONE;) {
        at = k_next(p, m, t, again, at + 1);
        __asm__ volatile("" : "+r"(at));
    }
    for (size_t at = k_next(p, m, t, n, 0); at != SL_NONE; at = k_next(p, m, t, n, at + 1))
        if (sl_found(hits, at))
            return;
}
