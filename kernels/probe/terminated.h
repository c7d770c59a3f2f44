/* The first match in a C string, whose end is found on the way. Like libc's own, these loads may
 * pass the NUL, but never enter a further page. */
#ifndef K_TERMINATED_H
#define K_TERMINATED_H

#include "probe/filter.h"

#define K_PAGE 4096       /* every page size is a multiple of it */
#define K_PATTERN_ROOM 32 /* bytes of the pattern that are sought; the caller sees to any more */

/* After this many steps, finding the end apart costs less than these three probes. */
#define K_STRING_STEPS 12

K_INLINE int k_crosses_page(const uint8_t *at, size_t bytes) {
    return (uintptr_t)at % K_PAGE > K_PAGE - bytes;
}

#define K_ROOM_VECTORS ((K_PATTERN_ROOM + K_LANES - 1) / K_LANES)
typedef struct {
    k_vector part[K_ROOM_VECTORS];
} k_room;

K_INLINE k_room k_room_at(const uint8_t *at) {
    k_room room;
#ifdef K_ISA_AVX512
    room.part[0] = _mm512_maskz_broadcast_i64x4(15, _mm256_loadu_si256((const __m256i *)at));
#else
    K_UNROLLED(v, K_ROOM_VECTORS, room.part[v] = k_load(at + v * K_LANES));
#endif
    return room;
}

/* The length of a pattern, up to K_PATTERN_ROOM. */
K_INLINE size_t k_length_in(const k_room *pattern) {
    uint64_t ends = (uint64_t)1 << K_PATTERN_ROOM;
    K_UNROLLED(v, K_ROOM_VECTORS,
               ends |= k_bits(k_equal(pattern->part[v], k_splat(0))) << v * K_LANES % 64);
    return k_lowest(ends);
}

/* Unlike k_matched, it needs so few registers that the search saves hardly any. */
K_INLINE int k_matches_in_room(const uint8_t *at, const uint8_t *p, const k_room *pattern, size_t m,
                               int caseless) {
    const k_room text = k_room_at(at);
    uint64_t differing = ((uint64_t)1 << m) - 1;
    K_UNROLLED(v, K_ROOM_VECTORS,
               differing &= ~(k_bits(k_equal(text.part[v], pattern->part[v])) << v * K_LANES % 64));
    while (caseless && differing != 0 &&
           k_same_byte(at + k_lowest(differing), p + k_lowest(differing), 1))
        differing &= differing - 1;
    return differing == 0;
}

/* The bits below the lowest that is set; all, if none is. */
K_INLINE uint64_t k_below_lowest(uint64_t bits) {
    return (bits - 1) & ~bits;
}

/* Looks at the start of the string *t. Nonzero if that settles it: *t is then the match, or NULL.
 * Otherwise it has moved *t past starts that do not match. */
K_INLINE int k_near_in_string(const uint8_t **t, const uint8_t *p, int caseless) {
    if (SL_SELDOM(k_crosses_page(p, K_PATTERN_ROOM)))
        return 0;
    const k_room pattern = k_room_at(p);
    const size_t m = k_length_in(&pattern);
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
        const k_step step = k_step_at(&set, 3, *t, caseless);
        k_step nuls;
        K_UNROLLED(v, 2 * K_HALF_STEP,
                   nuls.flags[v] = k_equal(k_load(*t + v * K_LANES), k_splat(0)));
        const uint64_t low_ends = k_half_of_step(&nuls, 0), high_ends = k_half_of_step(&nuls, 1);
        const uint64_t low = k_half_of_step(&step, 0) & k_below_lowest(low_ends);
        const uint64_t high =
            k_half_of_step(&step, 1) & k_below_lowest(high_ends) & k_mask_if(low_ends == 0);
        if ((low | high) == 0) {
            if ((low_ends | high_ends) != 0) {
                *t = NULL;
                return 1;
            }
            *t += K_STEP_STARTS;
            continue;
        }
        const uint8_t *stop = *t + (low != 0 ? k_lowest(low) : K_HALF_STARTS + k_lowest(high));
        if (k_matches_in_room(stop, p, &pattern, m, caseless)) {
            *t = stop;
            return m < K_PATTERN_ROOM || p[m] == 0;
        }
        *t = stop + 1;
    }
    return 0;
}

#endif
