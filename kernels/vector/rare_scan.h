/* The loops of rare-bytes. A unit is K_UNROLL vectors of starts, and a group up to 64 units. */
#ifndef K_RARE_SCAN_H
#define K_RARE_SCAN_H

#include "vector/marks.h"
#include "vector/probes.h"

#define K_UNIT ((size_t)K_UNROLL * K_LANES)
#define K_GROUP k_min(K_MOST_MARKS, 32768 / K_UNIT)
#define K_WIDEST 4 /* the most probes in a scan */

/* A copy that no store can change, so that it stays in registers. */
K_INLINE k_probes k_first_probes(const k_probes *probes, size_t width) {
    k_probes copy;
    size_t i = 0;
    SL_REPEAT(width, (copy.byte[i] = probes->byte[i], copy.offset[i] = probes->offset[i], i++));
    return copy;
}

K_INLINE void k_prefetch_unit(const uint8_t *at) {
    size_t line = 0;
    if (K_AHEAD > 0 && K_UNIT >= K_LINE)
        SL_REPEAT(K_UNIT / K_LINE, k_prefetch(at, K_AHEAD + K_LINE * line++));
}

K_INLINE uint8_t k_scan_unit(const k_probes *probes, size_t width, const uint8_t *at) {
    k_flags flags = k_filter(probes, width, at);
    k_prefetch_unit(at);
    SL_REPEAT(K_UNROLL - 1, flags = k_either(flags, k_filter(probes, width, at += K_LANES)));
    return (uint8_t)k_any(flags);
}

K_INLINE void k_scan_with(const k_probes *probes, size_t width, const uint8_t *at, size_t units,
                          uint8_t *mark) {
    const k_probes held = k_first_probes(probes, width);
    for (const uint8_t *end = mark + units; mark < end;)
        SL_REPEAT(2, (*mark++ = k_scan_unit(&held, width, at), at += SL_SHIFT(K_UNIT)));
}

/* Lists which of an even number of units have a start that passes the first `width` probes. */
K_OUTLINE size_t k_scan(const k_probes *probes, size_t width, const uint8_t *at, size_t units,
                        k_marks *marks) {
    if (width <= 2)
        k_scan_with(probes, 2, at, units, marks->mark);
    else if (width == 3)
        k_scan_with(probes, 3, at, units, marks->mark);
    else
        k_scan_with(probes, 4, at, units, marks->mark);
    return k_list_marks(marks, units);
}

K_INLINE size_t k_tally_with(const k_probes *probes, size_t width, const uint8_t *at,
                             size_t vectors) {
    size_t count = 0;
    for (const uint8_t *end = at + vectors * K_LANES; at < end;) {
        k_vector even = k_splat(0), odd = even;
        /* A lane counts to 255. */
        const uint8_t *stop = at + k_min((size_t)(end - at), 2 * 255 * K_LANES);
        for (; at < stop; at += SL_SHIFT(2 * K_LANES)) {
            size_t line = 0;
            if (K_AHEAD > 0)
                SL_REPEAT(2 * K_LANES / K_LINE, k_prefetch(at, K_AHEAD + K_LINE * line++));
            even = k_tally(even, k_filter(probes, width, at));
            odd = k_tally(odd, k_filter(probes, width, at + K_LANES));
        }
        count += k_total(even) + k_total(odd);
    }
    return count;
}

/* How many starts in an even number of vectors pass the first `width` probes. */
K_OUTLINE size_t k_tally_starts(const k_probes *probes, size_t width, const uint8_t *at,
                                size_t vectors) {
    return width == 1   ? k_tally_with(probes, 1, at, vectors)
           : width == 2 ? k_tally_with(probes, 2, at, vectors)
           : width == 3 ? k_tally_with(probes, 3, at, vectors)
                        : k_tally_with(probes, 4, at, vectors);
}

#endif
