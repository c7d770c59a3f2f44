/* Finding every match, with hardly a branch on the text. A batch is scanned into a mask for each
 * vector; the masks that are not zero are spread into a list of candidates; and the list is
 * compared with the pattern. */
#ifndef K_BATCHES_H
#define K_BATCHES_H

#include "linear/hand_over.h"
#include "probe/learning.h"
#include "probe/singly.h"
#include "vector/marks.h"

#define K_LEAST_BATCH 64 /* vectors: what k_list_masks takes at once */
#define K_CANDIDATES 256 /* compared together, while their text is in the first cache */

/* A candidate of a batch costs about 2 ns, and one more probe about 8 ns a KiB (Zen 3, AVX2).
 * Trying another probe is worth it a little sooner. */
#define K_BATCH_SPACING 512

/* If one start in four must be verified, and no lesson is due, the fall-back is the faster. */
#define K_HOPELESS_SPACING 4

/* The masks are volatile, or gcc gathers them in a vector, slowly. */
K_INLINE void k_mask_batch_with(const k_probe_set *set, size_t width, const uint8_t *at,
                                size_t vectors, int caseless, volatile k_mask *mask) {
    k_probe_set held; /* a copy that no store can change, so that it stays in registers */
    K_UNROLLED(i, width, held.byte[i] = set->byte[i]; held.offset[i] = set->offset[i];
               if (caseless) held.case_bit[i] = set->case_bit[i]);
    for (const volatile k_mask *end = mask + vectors; mask < end;
         mask += 4, at += SL_SHIFT(4 * K_LANES)) {
        k_prefetch_lines(at, K_PREFETCH, 4 * K_LANES);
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

typedef struct {
    k_mask mask[K_MOST_MARKS];
    k_list marked;
    size_t vectors, spread; /* of the marked vectors, so many have been taken */
    uint16_t candidate[K_CANDIDATES + K_LANES + 16]; /* from the batch's first start */
} k_batch;

K_INLINE size_t k_spread_by(size_t times, k_batch *batch, size_t wanted) {
    uint16_t *end = batch->candidate;
    const uint16_t *vector = batch->marked.index + batch->spread;
    for (const uint16_t *last = batch->marked.index + batch->marked.count;
         end < batch->candidate + wanted && vector < last; vector++)
        end = k_list_bits_by(times, end, (size_t)*vector * K_LANES, batch->mask[*vector]);
    batch->spread = (size_t)(vector - batch->marked.index);
    return (size_t)(end - batch->candidate);
}

/* Lists the next `wanted` candidates or so, and gives how many. While under half of the vectors are
 * marked, hardly one has over two. */
K_INLINE size_t k_spread(k_batch *batch, size_t wanted) {
    return 2 * batch->marked.count < batch->vectors ? k_spread_by(2, batch, wanted)
                                                    : k_spread_by(6, batch, wanted);
}

/* Writes the starts of the candidates whose ends agree with the pattern's, and gives how many. */
K_INLINE size_t k_keep_likely(const k_batch *batch, size_t count, const uint8_t *p, size_t m,
                              const uint8_t *t, size_t from, int caseless, size_t *likely) {
    const k_ends ends = k_ends_of(p, m);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t start = from + batch->candidate[i];
        likely[kept] = start;
        kept += (size_t)k_ends_agree(t + start, ends, m, caseless);
    }
    return kept;
}

/* The same, with one loop for each way to read the ends. */
K_INLINE size_t k_sort_out(const k_batch *batch, size_t count, size_t width, const uint8_t *p,
                           size_t m, const uint8_t *t, size_t from, int caseless, size_t *likely) {
    if (m >= 8)
        return k_keep_likely(batch, count, p, m, t, from, caseless, likely);
    if (m > width)
        return m >= 4 ? k_keep_likely(batch, count, p, m, t, from, caseless, likely)
                      : k_keep_likely(batch, count, p, 3, t, from, caseless, likely);
    size_t i = 0;
    for (; i + 4 <= count; i += 4) /* in fours, which compilers make vectors of */
        K_UNROLLED(j, 4, likely[i + j] = from + batch->candidate[i + j]);
    for (; i < count; i++)
        likely[i] = from + batch->candidate[i];
    return count;
}

/* Settles the batch of `vectors` from the start `from`. Gives the next start, or SL_NONE to stop.
 */
K_INLINE size_t k_settle_batch(k_learner *learner, const uint8_t *p, size_t m, const uint8_t *t,
                               size_t n, size_t from, size_t vectors, int caseless, sl_hits *hits) {
    k_batch batch;
    size_t own_room[K_CANDIDATES + K_LANES], miss = SL_NONE, doubtful = 0;
    k_mask_batch(learner, t + from, vectors, caseless, batch.mask);
    k_list_masks(&batch.marked, batch.mask, vectors);
    for (batch.vectors = vectors, batch.spread = 0; batch.spread < batch.marked.count;) {
        const size_t room = hits->mode == SL_ALL ? hits->capacity - hits->count : K_CANDIDATES;
        const size_t count = k_spread(&batch, k_min(room - room / 8, K_CANDIDATES));
        /* Up to m = 16 the ends are the pattern, and matches may go straight into the list. */
        const int in_place = m <= 16 && hits->mode == SL_ALL && count < room;
        size_t *const likely = in_place ? hits->offsets + hits->count : own_room;
        const size_t kept =
            k_sort_out(&batch, count, learner->width, p, m, t, from, caseless, likely);
        learner->misses += count - kept;
        doubtful += m > learner->width ? count : 0;
        for (size_t i = 0; miss == SL_NONE && kept < count; i++)
            if (i == kept || likely[i] != from + batch.candidate[i])
                miss = from + batch.candidate[i];
        const size_t settled = in_place || (m <= 16 && hits->mode == SL_COUNT) ? kept : 0;
        hits->count += settled;
        for (const size_t *start = likely + settled; start < likely + kept; start++) {
            const size_t matched = m <= 16 ? m : k_matched(t + *start, p, m, caseless);
            if (k_confirm(m, *start, matched, hits))
                return SL_NONE;
            /* These are costly, so the lesson cannot wait for the batch to end. */
            learner->misses += matched == m ? 0 : 2 + matched / K_LANES;
            if (matched < m && k_is_crowded(learner, *start, K_BATCH_SPACING)) {
                k_improve(learner, p, m, t, n, *start, caseless);
                return *start + 1;
            }
        }
        /* Nor can it if nearly every start is a false candidate. */
        const size_t reached = from + batch.candidate[count - 1] + 1;
        if (2 * kept < count && count >= K_CANDIDATES / 2 &&
            k_is_crowded(learner, reached, K_BATCH_SPACING) && learner->lessons < K_LESSONS) {
            k_improve(learner, p, m, t, n, miss, caseless);
            return reached;
        }
    }
    const size_t next = from + vectors * K_LANES;
    if ((learner->lessons > 0 || miss == SL_NONE) && K_HOPELESS_SPACING * doubtful > next - from &&
        sl_gives_up_now(hits, next))
        return SL_NONE;
    if (miss != SL_NONE && k_is_crowded(learner, next, K_BATCH_SPACING))
        k_improve(learner, p, m, t, n, miss, caseless);
    return next;
}

/* Batches grow from the start and after each lesson, but not far beyond what fills the list. */
K_INLINE size_t k_batch_vectors(const k_learner *learner, size_t from, const sl_hits *hits) {
    size_t bytes = from - learner->since;
    if (hits->mode == SL_ALL && hits->count > 0)
        bytes = k_min(bytes, from / hits->count * k_min(hits->capacity - hits->count, 1 << 16));
    return k_min((bytes / (K_LEAST_BATCH * K_LANES) + 1) * K_LEAST_BATCH, K_MOST_MARKS);
}

K_INLINE void k_settle_in_batches(const k_probe_set *set, const uint8_t *p, size_t m,
                                  const uint8_t *t, size_t n, int caseless, sl_hits *hits) {
    const size_t starts = n - m + 1;
    k_learner learner;
    k_begin_learning(&learner, set, 0, m, caseless);
    for (size_t from = 0; from < starts;) {
        if (from >= learner.end)
            k_begin_learning(&learner, set, from, m, caseless);
        const size_t gap = k_gap(t + from + learner.set.offset[0], K_LANES);
        const size_t aligned = starts - from < gap + 8 * K_LANES ? starts : from + gap;
        if (k_settle_edge(&learner.set, p, m, t, n, from, aligned, caseless, hits) ||
            aligned == starts)
            return;
        const size_t wanted = k_batch_vectors(&learner, from, hits);
        const size_t vectors = k_min((starts - aligned) / (4 * K_LANES) * 4, wanted);
        from = k_settle_batch(&learner, p, m, t, n, aligned, vectors, caseless, hits);
    }
}

K_OUTLINE void k_scan_with_case(const k_probe_set *set, const uint8_t *p, size_t m,
                                const uint8_t *t, size_t n, sl_hits *hits) {
    k_settle_in_batches(set, p, m, t, n, 0, hits);
}

K_OUTLINE void k_scan_caseless(const k_probe_set *set, const uint8_t *p, size_t m, const uint8_t *t,
                               size_t n, sl_hits *hits) {
    k_settle_in_batches(set, p, m, t, n, 1, hits);
}

/* As k_search, in any mode, beginning with the probes of `set`. */
K_INLINE void k_scan_in_batches(const k_probe_set *set, const uint8_t *p, size_t m,
                                const uint8_t *t, size_t n, int caseless, sl_hits *hits) {
    if (caseless)
        k_scan_caseless(set, p, m, t, n, hits);
    else
        k_scan_with_case(set, p, m, t, n, hits);
}

#endif
