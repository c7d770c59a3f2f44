/* How a scan improves its probes when false candidates crowd it. */
#ifndef K_LEARNING_H
#define K_LEARNING_H

#include "probe/filter.h"

/* Texts change, so a scan starts afresh after this many bytes. By then a whole round of lessons has
 * cost it under 3% of its time. */
#define K_FORGET_AFTER(m) (((size_t)1 << 20) + 8 * (m))

/* A lesson takes about 100 ns, which a search that may end soon cannot earn back. So within this
 * many bytes of its start a scan just adds the next probe that it has, and starts afresh after. */
#define K_HASTY_BYTES ((size_t)32 << 10)

#define K_SWAPS_A_WIDTH 2 /* lessons that replace a probe, before one that adds a probe */
#define K_LESSONS (3 * (K_SWAPS_A_WIDTH + 1)) /* after this many, a scan has tried everything */
#define K_LOCAL_SAMPLE ((size_t)8 * K_LANES)

typedef struct {
    k_probe_set set;
    size_t width, lessons;
    size_t misses, since; /* false candidates from that start on */
    size_t end;           /* the start at which it forgets */
} k_learner;

K_INLINE void k_begin_learning(k_learner *learner, const k_probe_set *set, size_t from, size_t m,
                               int caseless) {
    K_UNROLLED(i, K_MOST_PROBES, learner->set.byte[i] = set->byte[i];
               learner->set.offset[i] = set->offset[i];
               if (caseless) learner->set.case_bit[i] = set->case_bit[i]);
    learner->width = 2;
    learner->lessons = learner->misses = 0;
    learner->since = from;
    learner->end = from == 0 ? K_HASTY_BYTES : from + K_FORGET_AFTER(m);
}

/* Whether false candidates have come closer than `spacing` bytes. Once lessons have stopped
 * helping, each must wait twice as long as the last. */
K_INLINE int k_is_crowded(const k_learner *learner, size_t reached, size_t spacing) {
    const size_t patience = (size_t)2
                            << k_min(learner->lessons - k_min(learner->lessons, K_LESSONS), 20);
    return learner->misses > patience + (reached - learner->since) / spacing;
}

K_INLINE size_t k_copies_in(const uint8_t *sample, uint8_t byte, int caseless) {
    const uint8_t bit = k_case_bit(byte, caseless);
    const k_vector sought = k_splat(byte | bit), case_bit = k_splat(bit);
    k_vector counts = k_splat(0);
    K_UNROLLED(v, 8,
               counts =
                   k_tally(counts, k_equal(k_or(k_load(sample + v * K_LANES), case_bit), sought)));
    return k_total(counts);
}

/* Aims a probe at a byte that rejects the false candidate at the start `miss`: of the first few
 * that differ, the rarest nearby. It replaces the commonest probe, or else widens the filter. */
K_OUTLINE void k_learn_from(k_learner *learner, const uint8_t *p, size_t m, const uint8_t *t,
                            size_t n, size_t miss, int caseless) {
    if (n < K_LOCAL_SAMPLE)
        return;
    const uint8_t *sample = t + k_min(miss, n - K_LOCAL_SAMPLE);
    k_probe_set *set = &learner->set;
    size_t offset = 0, fewest = SL_NONE, place = 0, most = 0, tried = 0;
    for (size_t j = k_matched(t + miss, p, m, caseless); j < m && tried < 6; j++) {
        while (j + 8 < m &&
               SL_EQUAL(k_difference(k_load64(t + miss + j), k_load64(p + j), caseless), 0))
            j += 8;
        if (k_same_byte(t + miss + j, p + j, caseless))
            continue;
        const size_t copies = k_copies_in(sample, SL_READ(p[j]), caseless);
        offset = copies < fewest ? j : offset;
        fewest = k_min(fewest, copies);
        tried++;
    }
    for (size_t i = 0; i < learner->width; i++) {
        const size_t copies = k_copies_in(sample, SL_READ(p[set->offset[i]]), caseless);
        place = copies >= most ? i : place;
        most = copies >= most ? copies : most;
    }
    const int swaps = ++learner->lessons <= (learner->width - 1) * (K_SWAPS_A_WIDTH + 1) - 1;
    if (learner->width < K_MOST_PROBES && (!swaps || fewest > most))
        place = learner->width++;
    k_aim(set, place, p, offset, caseless);
}

K_INLINE void k_improve(k_learner *learner, const uint8_t *p, size_t m, const uint8_t *t, size_t n,
                        size_t miss, int caseless) {
    learner->misses = 0, learner->since = miss;
    if (learner->end == K_HASTY_BYTES && learner->lessons == 0 &&
        learner->width < (m == K_MOST_PROBES ? K_MOST_PROBES : 3))
        learner->width = m == K_MOST_PROBES ? K_MOST_PROBES : 3;
    else
        k_learn_from(learner, p, m, t, n, miss, caseless);
}

#endif
