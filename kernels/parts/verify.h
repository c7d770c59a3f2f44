/* Verifying a window, and the `guard` axis (Pakalen, Tarhio and Watson 2021): with guard = q, the
 * window's first q bytes are compared as one word before the match loop, which goes on from q.
 * guard=1 is the plain loop, whose first test is of one symbol anyway. */
#ifndef K_VERIFY_H
#define K_VERIFY_H

#include "parts/compare.h"

#ifndef K_GUARD
#define K_GUARD 1
#endif

#if K_GUARD > 1 && (defined(K_WIDTH_16) || defined(K_WIDTH_32))
#error "refused: a guard is a word of bytes, so it needs width=8"
#elif K_GUARD > 1 && defined(K_MATCH_REV)
#error "refused: a guard stands before the forward match loop, so it needs match=fwd"
#endif

/* A local of the search, so that the guard stays in a register. */
typedef struct {
    const k_sym *p;
    size_t m;
    int guarded;
    uint64_t guard;
} k_pattern;

K_INLINE k_pattern k_unguarded(const k_sym *p, size_t m) {
    const k_pattern pattern = {p, m, 0, 0};
    return pattern;
}

/* Verifies the window at `start`, of which only the indices [from, to) are in doubt.
 * Nonzero: return now. */
K_INLINE int k_verify_part(const k_pattern *pattern, const k_sym *t, size_t start, size_t from,
                           size_t to, sl_hits *hits) {
#if K_GUARD > 1
    if (pattern->guarded) {
        if (!SL_EQUAL(k_word(t + start, K_GUARD), pattern->guard))
            return 0;
        from = K_GUARD;
    }
#endif
#if defined(K_MATCH_REV)
    const size_t left = k_backward(pattern->p, t + start, from, to);
    return k_settle(hits, start, left <= from, to - left);
#else
    const size_t j = k_forward(pattern->p, t + start, from, to);
    return k_settle(hits, start, j >= to, j);
#endif
}

K_INLINE int k_verify(const k_pattern *pattern, const k_sym *t, size_t start, sl_hits *hits) {
    return k_verify_part(pattern, t, start, 0, pattern->m, hits);
}

#endif
