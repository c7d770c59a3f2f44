/* How rare-bytes learns from the text which probes to scan with, and how many. */
#ifndef K_RARITY_H
#define K_RARITY_H

#include "vector/rare_scan.h"

#define K_POOL 32 /* offsets that compete for a place among the probes */

/* Of 64 units, this many marked call for other probes, and this many for one more. The optimum is
 * flat: halving or doubling either moves the mean of the count benchmark by under 2% (Zen 3). */
#define K_BUSY 5
#define K_CROWDED 13

#define K_SAMPLE_BYTES 1024 /* enough to tell a byte of 1% from one of 3% */

K_INLINE size_t k_pool_offset(size_t i, size_t m) {
    return m <= K_POOL ? i : (m - 1) * i / (K_POOL - 1);
}

/* Makes `offset` the probe at `place`. The probe that was there takes its place, or the last. */
K_INLINE void k_promote(k_probes *probes, const uint8_t *p, size_t offset, size_t place) {
    size_t from = 0;
    while (from < K_PROBES - 1 && probes->offset[from] != offset)
        from++;
    k_set_probe(probes, from, p, probes->offset[place]);
    k_set_probe(probes, place, p, offset);
}

/* Puts first the two bytes that are rarest in the K_SAMPLE_BYTES at `sample`. */
K_OUTLINE void k_choose_rarest(k_probes *probes, const uint8_t *p, size_t m,
                               const uint8_t *sample) {
    size_t seen[K_POOL];
    const size_t pool = k_min(m, K_POOL);
    for (size_t i = 0; i < pool; i++) {
        const k_vector byte = k_splat(SL_READ(p[k_pool_offset(i, m)]));
        k_vector counts = k_splat(0);
        for (const uint8_t *at = sample; at < sample + K_SAMPLE_BYTES; at += 8 * K_LANES)
            K_UNROLLED(v, 8, counts = k_tally(counts, k_equal(k_load(at + v * K_LANES), byte)));
        seen[i] = k_total(counts);
    }
    for (size_t place = 0; place < 2; place++) {
        size_t least = SL_NONE;
        for (size_t i = 0; i < pool; i++)
            least = k_min(least, seen[i] * K_POOL + i);
        const size_t rarest = least % K_POOL;
        k_promote(probes, p, k_pool_offset(rarest, m), place);
        seen[rarest] = 4 * K_SAMPLE_BYTES; /* out of the running */
        /* Neighbours often come together, so the second of a pair tells less. */
        if (rarest > 0)
            seen[rarest - 1] += seen[rarest - 1] + 2;
        if (rarest + 1 < pool)
            seen[rarest + 1] += seen[rarest + 1] + 2;
    }
}

#define K_WITNESSES 16

/* Collects starts of the group that pass the first `width` probes: one from each marked unit. */
K_INLINE size_t k_witnesses(const k_probes *probes, size_t width, const k_group *group,
                            const uint8_t **witness) {
    const size_t count = k_min(group->marked.count, K_WITNESSES);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *at = group->at + group->marked.index[i] * K_UNIT;
        uint64_t bits;
        while ((bits = k_bits(k_filter(probes, width, at))) == 0)
            at += K_LANES;
        witness[i] = at + k_lowest(bits);
    }
    return count;
}

/* The offset that rejects the most false candidates of the group, or SL_NONE if it has none. */
K_INLINE size_t k_best_addition(const k_probes *probes, size_t width, const uint8_t *p, size_t m,
                                const k_group *group) {
    const uint8_t *witness[K_WITNESSES];
    const size_t count = k_witnesses(probes, width, group, witness);
    size_t best = SL_NONE, most = 0;
    for (size_t i = 0; i < k_min(m, K_POOL); i++) {
        const size_t offset = k_pool_offset(i, m);
        size_t rejected = 0;
        for (size_t w = 0; w < count; w++)
            rejected += !SL_SAME(witness[w][offset], p[offset]);
        best = rejected > most ? offset : best;
        most = rejected > most ? rejected : most;
    }
    if (most == 0 && count > 0 && m > K_POOL) { /* the difference lies outside the pool */
        const size_t offset = k_first_difference(witness[0], p, m);
        return offset < m ? offset : SL_NONE;
    }
    return best;
}

/* Tries `offset` in place of each probe of the scan, on the same group. Nonzero if one was clearly
 * worse, and is now replaced. */
K_INLINE int k_try_swaps(k_probes *probes, size_t width, const uint8_t *p, size_t offset,
                         k_group *group) {
    size_t best = SL_NONE, fewest = group->marked.count * 2 / 3;
    for (size_t place = 0; place < width; place++) {
        const size_t kept = probes->offset[place];
        k_set_probe(probes, place, p, offset);
        k_scan(probes, width, group);
        const size_t marked = group->marked.count;
        k_set_probe(probes, place, p, kept);
        if (marked < fewest) {
            best = place;
            fewest = marked;
        }
    }
    if (best != SL_NONE)
        k_promote(probes, p, offset, best);
    return best != SL_NONE;
}

/* Improves a scan that marked `share` in 64 of its units lately, and gives its new width. */
K_OUTLINE size_t k_review(k_probes *probes, size_t width, const uint8_t *p, size_t m,
                          k_group *group, size_t share) {
    const size_t offset = k_best_addition(probes, width, p, m, group);
    if (offset != SL_NONE && k_try_swaps(probes, width, p, offset, group))
        return width;
    if (share < K_CROWDED || width == K_WIDEST || (offset == SL_NONE && m > K_WIDEST))
        return width;
    if (offset == SL_NONE) /* true matches crowd the scan */
        return m;
    k_promote(probes, p, offset, width);
    return width + 1;
}

#endif
