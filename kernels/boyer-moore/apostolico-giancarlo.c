/* Apostolico and Giancarlo: Boyer and Moore, recording how long a suffix matched at the end of
 * each window. A later scan that comes to such a place knows the outcome without comparing.
 * Worst case O(n). The records are on the stack, which limits the pattern's length. */
#include "parts/boyer_moore.h"

#define K_ABOUT                                                                                    \
    .name = "apostolico-giancarlo", .family = "boyer-moore",                                       \
    .reference = "Apostolico and Giancarlo 1986", .min_length = 1, .max_length = K_COSTLY_LENGTH,  \
    .worst_case = SL_LINEAR, .axes = ""

/* By text position, modulo a power of two that is m or more. Only the window's part is in use. */
typedef struct {
    uint16_t matched[K_COSTLY_LENGTH];
    size_t mask;
} k_ring;

K_INLINE void k_forget(k_ring *ring, size_t from, size_t count) {
    for (size_t at = from; at < from + count; at++)
        SL_WRITE(ring->matched[at & ring->mask], 0);
}

/* As k_backward over the whole window at `start`. */
K_INLINE size_t k_backward_with_records(const k_ring *ring, const size_t *overlap, const k_sym *p,
                                        size_t m, const k_sym *t, size_t start) {
    size_t left = m;
    while (left > 0) {
        const size_t in_text = SL_READ(ring->matched[(start + left - 1) & ring->mask]);
        if (in_text == 0) {
            if (!SL_SAME(t[start + left - 1], p[left - 1]))
                break;
            left--;
            continue;
        }
        /* Both end here in a suffix of the pattern; they part where the shorter one ends. */
        const size_t in_pattern = SL_READ(overlap[m - left]);
        left -= k_min(in_text, in_pattern);
        if (in_text != in_pattern)
            break;
    }
    return left;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const size_t *overlap = K_EXTRA(const size_t, k) + m + 1;
    k_ring ring;
    for (ring.mask = 0; ring.mask < m - 1;)
        ring.mask = 2 * ring.mask + 1;
    for (size_t start = 0, shift = m; start <= n - m; start += SL_SHIFT(shift)) {
        k_forget(&ring, start + m - shift, shift);
        const size_t left = k_backward_with_records(&ring, overlap, p, m, t, start);
        if (left == 0 && sl_found(hits, start))
            return;
        SL_WRITE(ring.matched[(start + m - 1) & ring.mask], (uint16_t)(m - left));
        shift = k_greater_shift(k, t + start, m, left);
    }
}
