/* Rare bytes: scan for the two bytes of the pattern that are rarest in the text, a vector of starts
 * at a time, and look closer only where both are found. If that is too often, scan for other bytes,
 * or for more. A pattern of up to four bytes can be scanned for whole, and then only counted.
 *
 * unroll: vectors that share one test.  ahead: bytes to prefetch ahead. */
#include "kernel.h"
#include "parts/no_tables.h"
#include "vector/rarity.h"

#define K_ABOUT                                                                                    \
    .name = "rare-bytes", .family = "vector", .reference = "skiploop", .min_length = 1,            \
    .worst_case = SL_YIELDING,                                                                     \
    .axes = "isa=portable,sse2,avx2,avx512,neon unroll=2,1,4 ahead=1024,0,4096"

/* Texts change, so what was learnt is forgotten after this many bytes. */
#define K_ERA ((size_t)2 << 20)

/* Sampling pays from this many bytes on. */
#define K_WORTH_SAMPLING (8 * K_SAMPLE_BYTES)

typedef struct {
    k_probes probes;
    size_t width; /* probes in the scan */
    size_t next;  /* the first start not yet settled */
} k_scanner;

K_INLINE int k_settle_group(const k_probes *probes, const uint8_t *p, size_t m, const uint8_t *t,
                            const k_group *group, sl_hits *hits) {
    for (size_t marked = 0; marked < group->marked; marked++) {
        const uint8_t *at = group->at + group->marks.list[marked] * K_UNIT;
        for (size_t i = 0; i < K_UNROLL; i++, at += K_LANES)
            if (k_settle(p, m, t, (size_t)(at - t), k_sift(probes, m, at), hits))
                return 1;
    }
    return 0;
}

/* Settles an even number of units, and then reviews the probes. Nonzero: stop. */
K_INLINE int k_search_units(k_scanner *s, const uint8_t *p, size_t m, const uint8_t *t,
                            size_t units, int more_follow, sl_hits *hits) {
    const uint8_t *at = t + s->next;
    s->next += units * K_UNIT;
    if (hits->mode == SL_COUNT && s->width == m) {
        hits->count += k_tally_starts(&s->probes, m, at, units * K_UNROLL);
        return 0;
    }
    k_group group;
    size_t flagged = 0;
    for (size_t left = units; left > 0; left -= group.units) {
        group.at = at + (units - left) * K_UNIT;
        group.units = k_min(left, K_GROUP);
        group.marked = k_scan(&s->probes, s->width, group.at, group.units, &group.marks);
        flagged += group.marked;
        if (k_settle_group(&s->probes, p, m, t, &group, hits))
            return 1;
    }
    const size_t share = flagged * 64 / units;
    if (more_follow && s->width < m && share >= K_BUSY)
        s->width = k_review(&s->probes, s->width, p, m, &group, share);
    return 0;
}

/* Settles the starts below `end`, in stretches that grow: reviews get rarer. Nonzero: stop. */
K_INLINE int k_search_era(k_scanner *s, const uint8_t *p, size_t m, const uint8_t *t, size_t n,
                          size_t end, sl_hits *hits) {
    k_spread_probes(&s->probes, p, m);
    s->width = k_min(m, 2);
    if (m > 2 && end - s->next >= K_WORTH_SAMPLING)
        k_choose_rarest(&s->probes, p, m, t + s->next);
    for (size_t stretch = 64; s->next < end; stretch *= 4) {
        /* Single vectors up to where the first probe's loads are aligned, or up to the end. */
        size_t lead = k_gap(t + s->next + s->probes.offset[0], K_LANES);
        if (end - s->next < lead + 2 * K_UNIT)
            lead = end - s->next;
        if (k_search_range(p, m, t, n, s->next, s->next + lead, hits))
            return 1;
        s->next += lead;
        const size_t left = (end - s->next) / (2 * K_UNIT) * 2, units = k_min(left, stretch);
        if (units > 0 && k_search_units(s, p, m, t, units, left > 2 * units, hits))
            return 1;
    }
    return 0;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    const size_t starts = n - m + 1;
    k_scanner scanner;
    for (scanner.next = 0; scanner.next < starts;)
        if (k_search_era(&scanner, p, m, t, n, scanner.next + k_min(starts - scanner.next, K_ERA),
                         hits))
            return;
}
