/* Settling candidates one at a time, and learning from each that is false. It needs nothing
 * prepared and adapts at once, so it takes the edges of other scans, and crowds of candidates. */
#ifndef K_SINGLY_H
#define K_SINGLY_H

#include "probe/filter.h"

/* Up to this length, a crowd is settled by comparing all of the pattern with a vector of starts.
 * At worst that takes as long as Two-Way; at twice the length, longer (Zen 3, AVX2; Zen 5,
 * AVX-512). */
#define K_WHOLE_LENGTH (K_LANES < 16 ? 8 : K_LANES < 32 ? 16 : 32)

/* Beyond that length, a candidate takes three times as long as other kernels' do, and twice that
 * again in plain C. This is charged besides their work. */
#define K_SINGLE_WORK ((K_LANES < 16 ? 5 : 2) * K_CANDIDATE_WORK)

/* Closer than this, candidates are a crowd: each takes about 15 ns, as does comparing a pattern of
 * 16 bytes with this many starts (Zen 3, AVX2). */
#define K_SINGLE_SPACING 128

/* Settles a candidate that may be a match, once all before it are settled. Nonzero: stop. */
K_INLINE int k_confirm(size_t m, size_t start, size_t matched, sl_hits *hits) {
    return (matched == m && sl_found(hits, start)) ||
           sl_gives_up(hits, start + 1, m <= 16 ? 0 : matched + K_CANDIDATE_WORK);
}

/* Those of `bits`, which stand for the starts from `at`, that are matches. */
K_INLINE uint64_t k_matching(uint64_t bits, const uint8_t *at, const uint8_t *p, size_t m,
                             int caseless) {
    k_probe_set set;
    for (size_t j = 0; j < m && bits != 0; j += 4) {
        K_UNROLLED(i, 4, k_aim(&set, i, p, k_min(j, m - 4) + i, caseless));
        bits &= k_bits(k_passing(&set, 4, at, caseless));
    }
    return bits;
}

/* Probes to begin with. A pattern that misleads a filter is often mostly one byte, and so is its
 * text, so the first probe is on another. */
K_INLINE void k_first_offsets(size_t *offsets, const uint8_t *p, size_t m) {
    const uint8_t usual = SL_READ(p[SL_SAME(p[m / 4], p[m - 1 - m / 4]) ? m / 4 : m / 2]);
    size_t odd = 0;
    while (odd + 8 < m && SL_EQUAL(k_load64(p + odd), usual * K_EACH_BYTE))
        odd += 8;
    while (odd + 1 < m && SL_EQUAL(SL_READ(p[odd]), usual))
        odd++;
    offsets[0] = odd, offsets[1] = m - 1, offsets[2] = m / 2, offsets[3] = m / 4;
}

/* Aims the second probe at a byte that rejects the window `at`, and drops the last. Gives how far
 * the window may move, up to about `most`: Boyer and Moore's shift, so the end is the best to look
 * at. */
K_INLINE size_t k_reject(k_probe_set *set, const uint8_t *at, const uint8_t *p, size_t m,
                         size_t matched, size_t most, int caseless) {
    size_t j = matched, shift = 1;
    if (m >= 8 && !SL_EQUAL(k_difference(k_load64(at + m - 8), k_load64(p + m - 8), caseless), 0))
        j = m - 8;
    while (j + 8 < m && SL_EQUAL(k_difference(k_load64(at + j), k_load64(p + j), caseless), 0))
        j += 8;
    while (k_same_byte(at + j, p + j, caseless))
        j++;
    K_UNROLLED(i, 2, k_aim(set, 3 - i, p, set->offset[2 - i], caseless));
    k_aim(set, 1, p, j, caseless);
    const uint64_t run = SL_READ(p[j]) * K_EACH_BYTE;
    while (shift + 7 <= j && shift < most && SL_EQUAL(k_load64(p + j - shift - 7), run))
        shift += 8;
    while (shift <= j && shift < most && !k_same_byte(at + j, p + j - shift, caseless))
        shift++;
    return shift;
}

/* Settles the starts from `from` up to `to`, with probes at the four `offsets`, which it improves.
 * Nonzero: stop. `due` runs ahead of the scan while candidates are crowded. */
K_OUTLINE int k_settle_singly(size_t *offsets, const uint8_t *p, size_t m, const uint8_t *t,
                              size_t n, size_t from, size_t to, int caseless, sl_hits *hits) {
    const size_t starts = n - m + 1;
    k_probe_set set;
    K_UNROLLED(i, 4, k_aim(&set, i, p, m <= 4 ? k_min(i, m - 1) : offsets[i], caseless));
    for (size_t due = from; from < to;) {
        const int whole = m <= 4 || (due > from + 4 * K_SINGLE_SPACING && m <= K_WHOLE_LENGTH &&
                                     from + K_LANES <= starts);
        if (!whole && from + K_STEP_STARTS <= starts) {
            const k_step step = k_step_at(&set, 4, t + from, caseless);
            if (!k_any_in_step(&step)) {
                from += SL_SHIFT(K_STEP_STARTS);
                continue;
            }
            if ((from += k_first_in_step(&step)) >= to)
                break;
        } else {
            const uint64_t bits = k_passing_from(&set, t, n, starts, from, caseless) &
                                  K_ALL_LANES >> (K_LANES - k_min(to - from, K_LANES));
            if (bits == 0 || whole) {
                if (k_found_all(hits, from,
                                m <= 4 ? bits : k_matching(bits, t + from, p, m, caseless)))
                    return 1;
                due += bits & (bits - 1) ? K_LANES : 0;
                from += SL_SHIFT(K_LANES);
                continue;
            }
            from += k_lowest(bits);
        }
        const size_t matched = k_matched(t + from, p, m, caseless);
        if (m <= K_WHOLE_LENGTH
                ? matched == m && sl_found(hits, from)
                : k_confirm(m, from, matched, hits) || sl_gives_up(hits, from + 1, K_SINGLE_WORK))
            return 1;
        due = (due > from ? due : from) + K_SINGLE_SPACING;
        from += matched == m ? 1 : k_reject(&set, t + from, p, m, matched, to - from, caseless);
    }
    K_UNROLLED(i, 4, offsets[i] = set.offset[i]);
    return 0;
}

/* The same. The call gets a copy, so that the caller's `hits` stays in registers and its mode a
 * constant. */
K_INLINE int k_settle_with(size_t *offsets, const uint8_t *p, size_t m, const uint8_t *t, size_t n,
                           size_t from, size_t to, int caseless, sl_hits *hits) {
    sl_hits copy = *hits;
    const int stop = from < to && k_settle_singly(offsets, p, m, t, n, from, to, caseless, &copy);
    hits->count = copy.count, hits->first = copy.first;
    hits->work = copy.work, hits->resume = copy.resume;
    return stop;
}

/* The same, from the probes of `set`, and forgetting what it learns. */
K_INLINE int k_settle_edge(const k_probe_set *set, const uint8_t *p, size_t m, const uint8_t *t,
                           size_t n, size_t from, size_t to, int caseless, sl_hits *hits) {
    size_t offsets[4];
    K_UNROLLED(i, 4, offsets[i] = set->offset[i]);
    return k_settle_with(offsets, p, m, t, n, from, to, caseless, hits);
}

#endif
