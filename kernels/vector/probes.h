/* Probes: a few bytes of the pattern, each compared with a vector of text at its offset. Eight of
 * them decide a pattern of up to eight bytes, and leave few candidates of a longer one. Every
 * vector kernel uses them for the starts that its main loop cannot reach. */
#ifndef K_PROBES_H
#define K_PROBES_H

#include "vector/verify.h"

#define K_PROBES 8

typedef struct {
    k_vector byte[K_PROBES];
    size_t offset[K_PROBES];
} k_probes;

K_INLINE void k_set_probe(k_probes *probes, size_t i, const uint8_t *p, size_t offset) {
    probes->offset[i] = offset;
    probes->byte[i] = k_splat(SL_READ(p[offset]));
}

/* The two ends first. Up to m = 8 the first m probes are the whole pattern, and the rest repeat. */
K_INLINE void k_spread_probes(k_probes *probes, const uint8_t *p, size_t m) {
    k_set_probe(probes, 0, p, 0);
    k_set_probe(probes, 1, p, m - 1);
    K_UNROLLED(
        i, K_PROBES - 2,
        k_set_probe(probes, i + 2, p,
                    m <= K_PROBES ? k_min(i + 1, m - 1) : (m - 1) * (i + 1) / (K_PROBES - 1)));
}

K_INLINE k_flags k_probe(k_flags flags, const k_probes *probes, size_t i, const uint8_t *at) {
    return k_also(flags, k_load(at + probes->offset[i]), probes->byte[i]);
}

/* Flags those of the K_LANES starts from `at` that pass the first `width` <= 4 probes. */
K_INLINE k_flags k_filter(const k_probes *probes, size_t width, const uint8_t *at) {
    k_flags flags = k_equal(k_load(at + probes->offset[0]), probes->byte[0]);
    K_UNROLLED(i, 3, if (i + 1 < width) flags = k_probe(flags, probes, i + 1, at));
    return flags;
}

/* The same, as bits, for all the probes. */
K_INLINE uint64_t k_sift(const k_probes *probes, size_t m, const uint8_t *at) {
    k_flags flags = k_filter(probes, 4, at);
    if (m > 4)
        K_UNROLLED(i, 4, flags = k_probe(flags, probes, i + 4, at));
    return k_bits(flags);
}

/* Settles the starts that passed all the probes: start + i for each bit i. Nonzero: stop. */
K_INLINE int k_settle_starts(const uint8_t *p, size_t m, const uint8_t *t, size_t start,
                             uint64_t bits, sl_hits *hits) {
    if (m <= K_PROBES)
        return k_found_all(hits, start, bits);
    for (; bits != 0; bits &= bits - 1)
        if (k_verify_candidate(p, m, t, start + k_lowest(bits), hits))
            return 1;
    return 0;
}

/* With six arguments, k_settle is that; with four, the function of parts/compare.h. */
#define k_settle(...) K_SEVENTH(__VA_ARGS__, k_settle_starts, ~, k_settle, ~, ~)(__VA_ARGS__)

/* As k_sift, for the `count` < K_LANES starts from `start` of a text that has `starts` in all. */
K_INLINE uint64_t k_sift_some(const k_probes *probes, const uint8_t *p, size_t m, const uint8_t *t,
                              size_t starts, size_t start, size_t count) {
    if (starts >= K_LANES) { /* the vector may overlap the one before */
        const size_t from = k_min(start, starts - K_LANES);
        return k_sift(probes, m, t + from) >> (start - from) & (((uint64_t)1 << count) - 1);
    }
    uint64_t bits = 0;
    for (size_t lane = 0; lane < count; lane++) {
        size_t i = 0;
        while (i < K_PROBES && SL_SAME(t[start + lane + probes->offset[i]], p[probes->offset[i]]))
            i++;
        bits |= (uint64_t)(i == K_PROBES) << lane;
    }
    return bits;
}

K_OUTLINE int k_sift_range(const uint8_t *p, size_t m, const uint8_t *t, size_t n, size_t from,
                           size_t to, sl_hits *hits) {
    k_probes probes;
    k_spread_probes(&probes, p, m);
    const size_t rest = (to - from) % K_LANES, end = to - rest;
    if (hits->mode == SL_COUNT && m <= K_PROBES) {
        size_t count = 0;
        for (size_t start = from; start < end; start += SL_SHIFT(K_LANES))
            count += k_popcount(k_sift(&probes, m, t + start));
        hits->count += count;
    } else {
        for (size_t start = from; start < end; start += SL_SHIFT(K_LANES)) {
            const uint64_t bits = k_sift(&probes, m, t + start);
            if (bits != 0 && k_settle_starts(p, m, t, start, bits, hits))
                return 1;
        }
    }
    return rest > 0 &&
           k_settle_starts(p, m, t, end, k_sift_some(&probes, p, m, t, n - m + 1, end, rest), hits);
}

/* Settles the starts from `from` up to `to` <= n - m + 1. Nonzero: stop.
 * The call gets a copy, so that the caller's `hits` stays in registers and its mode a constant. */
K_INLINE int k_search_range(const uint8_t *p, size_t m, const uint8_t *t, size_t n, size_t from,
                            size_t to, sl_hits *hits) {
    if (from >= to)
        return 0;
    sl_hits copy = *hits;
    const int stop = k_sift_range(p, m, t, n, from, to, &copy);
    hits->count = copy.count;
    hits->first = copy.first;
    hits->work = copy.work;
    hits->resume = copy.resume;
    return stop;
}

#endif
