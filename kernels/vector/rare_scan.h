/* The loops of rare-bytes. A unit is K_UNROLL vectors of starts, and a group as many
 * units as the first cache still holds when their candidates are settled. */
#ifndef K_RARE_SCAN_H
#define K_RARE_SCAN_H

#include "vector/marks.h"
#include "vector/probes.h"

#define K_UNIT ((size_t)K_UNROLL * K_LANES)
#define K_GROUP (K_UNIT < 64 ? K_MOST_MARKS : 32768 / K_UNIT)
#define K_SLACK 8  /* starts left after the last unit: some loads run past a short pattern */
#define K_WIDEST 4 /* the most probes in a scan */

/* A copy that no store can change, so that it stays in registers. */
K_INLINE k_probes k_first_probes(const k_probes *probes, size_t width) {
    k_probes copy;
    K_UNROLLED(i, width, (copy.byte[i] = probes->byte[i], copy.offset[i] = probes->offset[i]));
    return copy;
}

K_INLINE k_mask k_scan_unit(const k_probes *probes, size_t width, const uint8_t *at) {
    k_flags flags = k_filter(probes, width, at);
    k_prefetch_lines(at, K_AHEAD, K_UNIT);
    K_UNROLLED(v, K_UNROLL - 1,
               flags = k_either(flags, k_filter(probes, width, at + (v + 1) * K_LANES)));
    return (k_mask)k_bits(flags);
}

K_INLINE void k_scan_with(const k_probes *probes, size_t width, const uint8_t *at, size_t units,
                          k_mask *mask) {
    const k_probes held = k_first_probes(probes, width);
    for (const k_mask *end = mask + units; mask < end; mask += 2, at += SL_SHIFT(2 * K_UNIT))
        K_UNROLLED(i, 2, mask[i] = k_scan_unit(&held, width, at + i * K_UNIT));
}

typedef struct {
    const uint8_t *at;
    size_t units;          /* an even number */
    k_mask lanes[K_GROUP]; /* by unit: the lanes in which one of its vectors has a candidate */
    k_list marked;         /* the units that have any */
} k_group;

/* Finds the starts of the group that pass the first `width` probes. */
K_OUTLINE void k_scan(const k_probes *probes, size_t width, k_group *group) {
    if (width <= 2)
        k_scan_with(probes, 2, group->at, group->units, group->lanes);
    else if (width == 3)
        k_scan_with(probes, 3, group->at, group->units, group->lanes);
    else
        k_scan_with(probes, 4, group->at, group->units, group->lanes);
    k_list_masks(&group->marked, group->lanes, group->units);
}

/* Flags, in any order, the matches among K_LANES starts of a pattern that the probes cover. */
K_INLINE k_flags k_whole(const k_probes *probes, const uint8_t *p, size_t m, const uint8_t *at) {
#ifdef K_HAS_QUADS
    if (m == 4)
        return k_equal_quads(at, k_load32(p));
#endif
    (void)p;
    return k_filter(probes, m, at);
}

K_INLINE size_t k_tally_with(const k_probes *probes, const uint8_t *p, size_t m, const uint8_t *at,
                             size_t vectors) {
    size_t count = 0;
    for (const uint8_t *end = at + vectors * K_LANES; at < end;) {
        k_vector even = k_splat(0), odd = even;
        /* A lane counts to 255. */
        const uint8_t *stop = at + k_min((size_t)(end - at), 2 * 254 * K_LANES);
        for (; at < stop; at += SL_SHIFT(4 * K_LANES)) {
            k_prefetch_lines(at, K_AHEAD, 4 * K_LANES);
            K_UNROLLED(v, 2, even = k_tally(even, k_whole(probes, p, m, at + 2 * v * K_LANES));
                       odd = k_tally(odd, k_whole(probes, p, m, at + (2 * v + 1) * K_LANES)));
        }
        count += k_total(even) + k_total(odd);
    }
    return count;
}

/* Counts the matches, for m <= K_WIDEST, in a multiple of four vectors of starts. K_SLACK more
 * starts must follow them. */
K_OUTLINE size_t k_count_whole(const k_probes *probes, const uint8_t *p, size_t m,
                               const uint8_t *at, size_t vectors) {
    return m == 1   ? k_tally_with(probes, p, 1, at, vectors)
           : m == 2 ? k_tally_with(probes, p, 2, at, vectors)
           : m == 3 ? k_tally_with(probes, p, 3, at, vectors)
                    : k_tally_with(probes, p, 4, at, vectors);
}

/* Whether counting a pattern whole is about as cheap as scanning for two of its bytes. */
K_INLINE int k_cheap_whole(size_t m) {
#ifdef K_HAS_QUADS
    return m <= 4;
#else
    return m <= 2;
#endif
}

#endif
