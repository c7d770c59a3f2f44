/* The first match in a C string, whose end is found on the way. Like libc's own, these loads may
 * pass the NUL, but never enter a further page. */
#ifndef K_TERMINATED_H
#define K_TERMINATED_H

#include "probe/filter.h"

#define K_PAGE 4096       /* every page size is a multiple of it */
#define K_PATTERN_ROOM 32 /* bytes of the pattern that are sought; the caller sees to any more */
#define K_STRING_STEPS                                                                             \
    12 /* after that, finding the end apart costs less than these three probes                     \
        */

K_INLINE int k_crosses_page(const uint8_t *at, size_t bytes) {
    return (uintptr_t)at % K_PAGE > K_PAGE - bytes;
}

/* Most strings have no candidate, so what verifying needs must not be computed ahead of the loop.
 */
K_INLINE const uint8_t *k_unseen(const uint8_t *p) {
#if defined(__GNUC__)
    __asm__ volatile("" : "+r"(p));
#endif
    return p;
}

/* Looks at the start of the string *t. Nonzero if that settles it: *t is then the match, or NULL.
 * Otherwise it has moved *t past starts that do not match. */
K_INLINE int k_near_in_string(const uint8_t **t, const uint8_t *p, int caseless) {
    const k_vector nul = k_splat(0);
    if (SL_SELDOM(k_crosses_page(p, (K_PATTERN_ROOM + K_LANES - 1) / K_LANES * K_LANES)))
        return 0;
    uint64_t ends = k_bits(k_equal(k_load(p), nul));
    K_UNROLLED(v, K_PATTERN_ROOM / K_LANES - 1,
               ends |= k_bits(k_equal(k_load(p + (v + 1) * K_LANES), nul))
                       << (v + 1) * K_LANES % 64);
    const size_t m = k_lowest(ends | (uint64_t)1 << K_PATTERN_ROOM);
    if (SL_SELDOM(m == 0))
        return 0;
    k_probe_set set;
    k_aim_evenly(&set, p, m, 0);
    /* Every candidate is verified, so the probes need not ask which bytes are letters. */
    K_UNROLLED(i, caseless ? 3 : 0, set.case_bit[i] = k_splat(K_CASE_BIT);
               set.byte[i] = k_or(set.byte[i], set.case_bit[i]));
    for (size_t left = K_STRING_STEPS; left > 0; left--) {
        if (SL_SELDOM(k_crosses_page(*t, K_STEP_STARTS + K_PATTERN_ROOM)))
            return 0;
        k_step step = k_step_at(&set, 3, *t, caseless);
        K_UNROLLED(v, 2 * K_HALF_STEP,
                   step.flags[v] = k_either(step.flags[v], k_equal(k_load(*t + v * K_LANES), nul)));
        if (SL_SELDOM(!k_any_in_step(&step))) {
            *t += K_STEP_STARTS;
            continue;
        }
        const uint8_t *stop = *t + k_first_in_step(&step);
        if (*stop == 0) {
            *t = NULL;
            return 1;
        }
        if (k_matched(stop, k_unseen(p), m, caseless) == m) {
            *t = stop;
            return m < K_PATTERN_ROOM || p[m] == 0;
        }
        *t = stop + 1;
    }
    return 0;
}

#endif
