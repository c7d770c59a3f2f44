/* Finding every match, with hardly a branch on the text. A batch is scanned into a mask for each
 * vector; the masks that are not zero are spread into a list of candidates; and the list is
 * compared with the pattern. */
#ifndef K_BATCHES_H
#define K_BATCHES_H

#include "probe/learning.h"
#include "vector/marks.h"

#define K_LEAST_BATCH 64 /* vectors: what k_list_masks takes at once */
#define K_CANDIDATES 256 /* compared together, while their text is in the first cache */

/* A candidate of a batch costs about 2 ns, and one more probe about 8 ns a KiB (Zen 3, AVX2).
 * Trying another probe is worth it a little sooner. */
#define K_BATCH_SPACING 512

/* Settles a candidate that may be a match, once all before it are settled. Nonzero: stop. */
K_INLINE int k_confirm(size_t m, size_t start, size_t matched, sl_hits *hits) {
    return (matched == m && sl_found(hits, start)) ||
           sl_gives_up(hits, start + 1, m <= 16 ? 0 : matched + K_CANDIDATE_WORK);
}

/* Settles the starts from `from` up to `to`, a vector at a time. Nonzero: stop. */
K_INLINE int k_settle_singly(const k_probe_set *set, const uint8_t *p, size_t m, const uint8_t *t,
                             size_t n, size_t from, size_t to, int caseless, sl_hits *hits) {
    const size_t starts = n - m + 1;
    for (; from < to; from += SL_SHIFT(K_LANES)) {
        const size_t at = starts < K_LANES ? 0 : k_min(from, starts - K_LANES);
        uint64_t bits = starts < K_LANES ? k_passing_few(set, K_MOST_PROBES, t, n, starts, caseless)
                                         : k_bits(k_passing(set, K_MOST_PROBES, t + at, caseless));
        bits = bits >> (from - at) & K_ALL_LANES >> (K_LANES - k_min(to - from, K_LANES));
        for (; bits != 0; bits &= bits - 1) {
            const size_t start = from + k_lowest(bits);
            if (k_confirm(m, start, k_matched(t + start, p, m, caseless), hits))
                return 1;
        }
    }
    return 0;
}

K_INLINE void k_mask_batch_with(const k_probe_set *set, size_t width, const uint8_t *at,
                                size_t vectors, int caseless, k_mask *mask) {
    k_probe_set held; /* a copy that no store can change, so that it stays in registers */
    K_UNROLLED(i, width, held.byte[i] = set->byte[i]; held.offset[i] = set->offset[i];
               if (caseless) held.case_bit[i] = set->case_bit[i]);
    for (const k_mask *end = mask + vectors; mask < end; mask += 4, at += SL_SHIFT(4 * K_LANES)) {
        k_prefetch_lines(at, 2048, 4 * K_LANES);
        K_UNROLLED(v, 4,
                   mask[v] = (k_mask)k_bits(k_passing(&held, width, at + v * K_LANES, caseless)));
    }
}

/* Sets a mask for each of a multiple of four vectors. */
K_INLINE void k_mask_batch(const k_learner *learner, const uint8_t *at, size_t vectors,
                           int caseless, k_mask *mask) {
    if (learner->width == 2)
        k_mask_batch_with(&learner->set, 2, at, vectors, caseless, mask);
    else if (learner->width == 3)
        k_mask_batch_with(&learner->set, 3, at, vectors, caseless, mask);
    else
        k_mask_batch_with(&learner->set, 4, at, vectors, caseless, mask);
}

/* Keeps the candidates whose ends agree with the pattern's, and gives how many. */
K_INLINE size_t k_keep_likely(uint16_t *candidate, size_t count, const uint8_t *base,
                              const uint8_t *p, size_t m, int caseless, size_t *miss) {
    const k_ends ends = k_ends_of(p, m);
    size_t kept = 0, missed = *miss;
    for (size_t i = 0; i < count; i++) {
        const size_t at = candidate[i], agrees = (size_t)k_ends_agree(base + at, ends, m, caseless);
        candidate[kept] = (uint16_t)at;
        kept += agrees;
        missed ^= (missed ^ at) & (agrees - 1);
    }
    *miss = missed;
    return kept;
}

/* Records matches that are certain. Nonzero: stop. */
K_INLINE int k_record(const uint16_t *match, size_t count, size_t base, sl_hits *hits) {
    if (hits->mode == SL_COUNT) {
        hits->count += count;
        return 0;
    }
    const size_t room = hits->mode == SL_ALL ? hits->capacity - hits->count - 1 : 0;
    const size_t surely = k_min(count, room);
    for (size_t i = 0, *offsets = hits->offsets, done = hits->count; i < surely; i++)
        offsets[done + i] = base + match[i];
    hits->count += surely;
    return surely < count && sl_found(hits, base + match[surely]);
}

/* Settles the batch of `vectors` from the start `from`. Gives the next start, or SL_NONE to stop.
 */
K_INLINE size_t k_settle_batch(k_learner *learner, const uint8_t *p, size_t m, const uint8_t *t,
                               size_t n, size_t from, size_t vectors, int caseless, sl_hits *hits) {
    k_mask mask[K_MOST_MARKS];
    k_list marked;
    uint16_t candidate[K_CANDIDATES + K_LANES + 4];
    k_mask_batch(learner, t + from, vectors, caseless, mask);
    k_list_masks(&marked, mask, vectors);
    size_t miss = SL_NONE, next = from + vectors * K_LANES;
    for (size_t i = 0; i < marked.count;) {
        const size_t room = hits->mode == SL_ALL ? hits->capacity - hits->count : K_CANDIDATES;
        uint16_t *end = candidate;
        for (const uint16_t *full = end + k_min(room, K_CANDIDATES); end < full && i < marked.count;
             i++)
            end = k_list_bits(end, (size_t)marked.index[i] * K_LANES, mask[marked.index[i]]);
        const size_t count = (size_t)(end - candidate);
        /* Each branch knows enough of m to read the ends without a test. */
        const size_t kept =
            m <= learner->width ? count
            : m >= 8            ? k_keep_likely(candidate, count, t + from, p, m, caseless, &miss)
            : m >= 4            ? k_keep_likely(candidate, count, t + from, p, m, caseless, &miss)
                                : k_keep_likely(candidate, count, t + from, p, 3, caseless, &miss);
        learner->misses += count - kept;
        if (m <= 16 && k_record(candidate, kept, from, hits))
            return SL_NONE;
        for (size_t c = 0; m > 16 && c < kept; c++) {
            const size_t start = from + candidate[c];
            const size_t matched = k_matched(t + start, p, m, caseless);
            if (k_confirm(m, start, matched, hits))
                return SL_NONE;
            if (matched == m)
                continue;
            /* These are costly, so the lesson cannot wait for the batch to end. */
            learner->misses += 2 + matched / K_LANES;
            if (k_is_crowded(learner, start, K_BATCH_SPACING)) {
                k_learn_from(learner, p, m, t, n, start, caseless);
                return start + 1;
            }
        }
    }
    if (miss != SL_NONE && k_is_crowded(learner, next, K_BATCH_SPACING))
        k_learn_from(learner, p, m, t, n, from + miss, caseless);
    return next;
}

K_INLINE void k_settle_in_batches(const k_probe_set *set, const uint8_t *p, size_t m,
                                  const uint8_t *t, size_t n, int caseless, sl_hits *hits) {
    const size_t starts = n - m + 1;
    k_learner learner;
    k_begin_learning(&learner, set, 0, caseless);
    /* Batches grow from the start and after each lesson: the caller may soon have enough. */
    for (size_t from = 0, began = 0; from < starts;) {
        if (from - began >= K_FORGET_AFTER(m))
            k_begin_learning(&learner, set, began = from, caseless);
        const size_t gap = k_gap(t + from + learner.set.offset[0], K_LANES);
        const size_t aligned = starts - from < gap + 8 * K_LANES ? starts : from + gap;
        if (k_settle_singly(&learner.set, p, m, t, n, from, aligned, caseless, hits) ||
            aligned == starts)
            return;
        const size_t batches = 1 + (from - learner.since) / (K_LEAST_BATCH * K_LANES);
        const size_t wanted = k_min(batches * K_LEAST_BATCH, K_MOST_MARKS);
        const size_t vectors = k_min((starts - aligned) / (4 * K_LANES) * 4, wanted);
        from = k_settle_batch(&learner, p, m, t, n, aligned, vectors, caseless, hits);
    }
}

/* As k_search, in any mode, beginning with the probes of `set`. */
K_OUTLINE void k_scan_in_batches(const k_probe_set *set, const uint8_t *p, size_t m,
                                 const uint8_t *t, size_t n, sl_hits *hits) {
    k_settle_in_batches(set, p, m, t, n, 0, hits);
}

K_OUTLINE void k_scan_caseless_in_batches(const k_probe_set *set, const uint8_t *p, size_t m,
                                          const uint8_t *t, size_t n, sl_hits *hits) {
    k_settle_in_batches(set, p, m, t, n, 1, hits);
}

#endif
