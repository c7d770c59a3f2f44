/* Rare bytes: scan for the two bytes of the pattern that are rarest in the text, a vector of starts
 * at a time, and look closer only where both are found. If that is too often, scan for other bytes,
 * or for more. A pattern of up to four bytes can be scanned for whole, and then only counted.
 *
 * unroll: vectors that share one test.
 * ahead: bytes to prefetch ahead. */
#include "kernel.h"
#include "parts/no_tables.h"
#include "probe/fall_back.h"
#include "vector/rarity.h"

#define K_ABOUT                                                                                    \
    .name = "rare-bytes", .family = "vector", .reference = "skiploop", .min_length = 1,            \
    .worst_case = SL_YIELDING,                                                                     \
    .axes = "isa=portable,sse2,avx2,avx512,neon unroll=4,2 ahead=2048,0,1024,4096"

/* Texts change, so what was learnt is forgotten after this many bytes: some 40 microseconds of
 * scanning, beside the one or two that sampling and reviews take. */
#define K_SEGMENT ((size_t)2 << 20)

/* Sampling reads its bytes once for each offset in the pool, which takes about as long as scanning
 * this many. */
#define K_WORTH_SAMPLING (8 * K_SAMPLE_BYTES)

/* Below this many starts, setting up a scan costs more than it saves. It is the least scan of the
 * widest vectors, two units of 256 starts, four times over. */
#define K_WORTH_SCANNING 2048

#define K_FIRST_REVIEW 64 /* units: the fewest in which K_BUSY can be counted */

/* With this many of 64 units marked, the fall-back's batches are the faster, by up to 1.7 times in
 * records. From 14 to 32 measure the same (Zen 3, AVX2). */
#define K_HOPELESS 21

typedef struct {
    k_probes probes;
    uint64_t head, head_bits; /* the pattern's first eight bytes, and those of them that it has */
    size_t width;             /* probes in the scan */
    size_t next;              /* the first start not yet settled */
} k_scanner;

K_INLINE size_t k_has_head(const k_scanner *s, const uint8_t *at) {
    return (size_t)SL_EQUAL(k_load64(at) & s->head_bits, s->head);
}

/* Settles a unit whose candidates are all in the lane of `start`. Nonzero: stop. */
K_INLINE int k_settle_lane(const k_scanner *s, const uint8_t *p, size_t m, const uint8_t *t,
                           size_t start, sl_hits *hits) {
    size_t heads = 0;
    K_UNROLLED(v, K_UNROLL, heads += k_has_head(s, t + start + v * K_LANES));
    if (hits->mode == SL_COUNT && m <= 8) {
        hits->count += heads;
        return 0;
    }
    for (; heads > 0; heads--, start += K_LANES) {
        while (!k_has_head(s, t + start))
            start += K_LANES;
        if (k_settle_starts(p, m, t, start, 1, hits))
            return 1;
    }
    return 0;
}

K_INLINE int k_settle_group(const k_scanner *s, const uint8_t *p, size_t m, const uint8_t *t,
                            const k_group *group, sl_hits *hits) {
    for (size_t marked = 0; marked < group->marked.count; marked++) {
        const size_t unit = group->marked.index[marked];
        const size_t start = (size_t)(group->at - t) + unit * K_UNIT;
        const uint64_t lanes = group->lanes[unit];
        if ((lanes & (lanes - 1)) == 0) {
            if (k_settle_lane(s, p, m, t, start + k_lowest(lanes), hits))
                return 1;
            continue;
        }
        for (size_t from = start; from < start + K_UNIT; from += K_LANES)
            if (k_settle_starts(p, m, t, from, k_sift(&s->probes, m, t + from), hits))
                return 1;
    }
    return 0;
}

/* Settles an even number of units, and then may review the probes. Nonzero: stop. */
K_INLINE int k_search_units(k_scanner *s, const uint8_t *p, size_t m, const uint8_t *t,
                            size_t units, int review, sl_hits *hits) {
    const uint8_t *at = t + s->next;
    s->next += units * K_UNIT;
    if (hits->mode == SL_COUNT && s->width == m) {
        hits->count += k_count_whole(&s->probes, p, m, at, units * K_UNROLL);
        return 0;
    }
    k_group group;
    size_t marked = 0;
    for (size_t left = units; left > 0; left -= group.units) {
        group.at = at + (units - left) * K_UNIT;
        group.units = k_min(left, K_GROUP);
        k_scan(&s->probes, s->width, &group);
        if (m > K_WIDEST && group.units >= K_FIRST_REVIEW &&
            64 * group.marked.count > K_HOPELESS * group.units &&
            sl_gives_up_now(hits, (size_t)(group.at - t)))
            return 1;
        marked += group.marked.count;
        if (k_settle_group(s, p, m, t, &group, hits))
            return 1;
    }
    const size_t share = marked * 64 / units;
    if (review && s->width < m && share >= K_BUSY)
        s->width = k_review(&s->probes, s->width, p, m, &group, share);
    return 0;
}

/* Settles the starts below `end`, in stretches that grow: reviews get rarer. Nonzero: stop. */
K_INLINE int k_search_segment(k_scanner *s, const uint8_t *p, size_t m, const uint8_t *t, size_t n,
                              size_t end, sl_hits *hits) {
    k_spread_probes(&s->probes, p, m);
    s->width = hits->mode == SL_COUNT && k_cheap_whole(m) ? m : k_min(m, 2);
    if (s->width < m && end - s->next >= K_WORTH_SAMPLING)
        k_choose_rarest(&s->probes, p, m, t + s->next);
    /* A first match may be near, so its first stretches are too short to be reviewed. */
    for (size_t stretch = hits->mode == SL_FIRST ? 4 : K_FIRST_REVIEW; s->next < end;
         stretch *= 4) {
        /* Single vectors up to where the first probe's loads are aligned, or up to the end. */
        size_t lead = k_gap(t + s->next + s->probes.offset[0], K_LANES);
        if (end - s->next < lead + 2 * K_UNIT + K_SLACK)
            lead = end - s->next;
        if (k_search_range(p, m, t, n, s->next, s->next + lead, hits))
            return 1;
        s->next += lead;
        if (s->next == end)
            return 0;
        const size_t left = (end - s->next - K_SLACK) / (2 * K_UNIT) * 2;
        const size_t units = k_min(left, stretch);
        if (k_search_units(s, p, m, t, units, units >= K_FIRST_REVIEW && left > 2 * units, hits))
            return 1;
    }
    return 0;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    const size_t starts = n - m + 1;
    if (starts < K_WORTH_SCANNING) {
        k_search_range(p, m, t, n, 0, starts, hits);
        return;
    }
    k_scanner scanner;
    scanner.head = scanner.head_bits = 0;
    memcpy(&scanner.head, SL_TOUCH(p, k_min(m, 8)), k_min(m, 8));
    memset(&scanner.head_bits, 255, k_min(m, 8));
    for (scanner.next = 0; scanner.next < starts;)
        if (k_search_segment(&scanner, p, m, t, n,
                             scanner.next + k_min(starts - scanner.next, K_SEGMENT), hits))
            return;
}
