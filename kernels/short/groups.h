/* Finding the first start that passes four probes, with one branch for each group of vectors. */
#ifndef K_GROUPS_H
#define K_GROUPS_H

#include "short/branchless.h"
#include "vector/probes.h"

#define K_GROUP (K_LANES == 64 ? 4 : 8) /* vectors */
#define K_GROUP_STARTS ((size_t)K_GROUP * K_LANES)
#define K_EACH_OF_GROUP(expression)                                                                \
    do {                                                                                           \
        SL_REPEAT(4, expression);                                                                  \
        SL_REPEAT(K_GROUP - 4, expression);                                                        \
    } while (0)

#define K_GROUP_PREFETCH 1024 /* bytes ahead: 10% faster in 4 to 64 KiB (Zen 5, AVX-512) */

#define K_REACH 64 /* probe 0 is at offset 0, and probes 1 and 2 are below this */

typedef struct {
    size_t start; /* if there is no candidate, some other start of the text */
    size_t any;   /* all ones if there is one, else zero */
} k_candidate;

/* Up to m = 4, these are the whole pattern. */
K_INLINE void k_set_four(k_probes *probes, const uint8_t *p, size_t m) {
    k_set_probe(probes, 0, p, 0);
    k_set_probe(probes, 1, p, k_min(m, K_REACH) / 4);
    k_set_probe(probes, 2, p, k_min(m, K_REACH) / 2);
    k_set_probe(probes, 3, p, m - 1);
}

#ifdef K_ISA_AVX512

/* As k_probe, from the vector of text at the starts and the one after it. */
K_INLINE k_flags k_slide(k_flags flags, const k_probes *probes, size_t i, const k_vector *text) {
    const k_vector places = _mm512_add_epi8(k_lane_numbers(), k_splat((uint8_t)probes->offset[i]));
    return k_also(flags, _mm512_permutex2var_epi8(text[0], places, text[1]), probes->byte[i]);
}

/* In a register for good: gcc would load it again for each use. */
K_INLINE k_vector k_load_once(const uint8_t *at) {
    k_vector bytes = k_load(at);
    __asm__("" : "+v"(bytes));
    return bytes;
}

K_INLINE k_flags k_filter_loaded(const k_probes *probes, const uint8_t *at, const k_vector *text) {
    const k_flags ends = k_probe(k_equal(text[0], probes->byte[0]), probes, 3, at);
    return k_slide(k_slide(ends, probes, 1, text), probes, 2, text);
}

/* Loads that straddle two cache lines are the limit, so two probes permute aligned ones instead. */
K_INLINE void k_filter_group(k_flags *flags, const k_probes *probes, const uint8_t *at) {
    k_vector text[K_GROUP];
    size_t i = 0;
    K_EACH_OF_GROUP((text[i] = k_load_once(at + i * K_LANES), i++));
    i = 0;
    SL_REPEAT(K_GROUP - 1, (flags[i] = k_filter_loaded(probes, at + i * K_LANES, text + i), i++));
    flags[i] = k_filter(probes, 4, at + i * K_LANES); /* the text may end before a next vector */
}

#else

K_INLINE void k_filter_group(k_flags *flags, const k_probes *probes, const uint8_t *at) {
    K_EACH_OF_GROUP((*flags++ = k_filter(probes, 4, at), at += K_LANES));
}

#endif

K_INLINE int k_any_in_group(const k_flags *flags) {
    k_flags all = k_either(k_either(flags[0], flags[1]), k_either(flags[2], flags[3]));
    size_t i = 4;
    SL_REPEAT(K_GROUP - 4, all = k_either(all, flags[i++]));
    return k_any(all);
}

/* The bits of 64 starts. */
K_INLINE uint64_t k_word_of(const k_flags *flags) {
    uint64_t word = k_bits(flags[0]);
    size_t i = 0;
    SL_REPEAT(64 / K_LANES - 1, (i++, word |= k_bits(flags[i]) << i * K_LANES % 64));
    SL_REPEAT(64 / K_LANES - 7, (i++, word |= k_bits(flags[i]) << i * K_LANES % 64));
    return word;
}

/* The first start that is flagged, or K_GROUP_STARTS. */
K_INLINE size_t k_first_in_group(const k_flags *flags) {
    size_t i = K_GROUP - 64 / K_LANES, first = k_zeros_below(k_word_of(flags + i));
    uint64_t word;
    SL_REPEAT(K_GROUP_STARTS / 64 - 1, (i -= 64 / K_LANES, word = k_word_of(flags + i),
                                        first = k_zeros_below(word) + (first & k_mask_if(!word))));
    return first;
}

/* The first candidate among the last starts, from `from` on. They must fit in a group.
 * A vector that would pass `starts` overlaps earlier ones, where no candidate may be left. */
K_INLINE k_candidate k_candidate_in_rest(const k_probes *probes, const uint8_t *t, size_t from,
                                         size_t starts) {
    const size_t last = starts - K_LANES;
    k_flags flags[K_GROUP];
    size_t i = 0;
    K_EACH_OF_GROUP((flags[i] = k_filter(probes, 4, t + k_min(from + i * K_LANES, last)), i++));
    const size_t first = k_first_in_group(flags), lane = first % K_LANES;
    const k_candidate candidate = {k_min(from + first - lane, last) + lane,
                                   k_mask_if(first < K_GROUP_STARTS)};
    return candidate;
}

/* The first candidate among at least a group of starts. The last group overlaps the one before, so
 * the number of groups does not depend on where the text lies. */
K_INLINE k_candidate k_candidate_in_groups(const k_probes *probes, const uint8_t *t,
                                           size_t starts) {
    k_flags flags[K_GROUP];
    const size_t last = starts - K_GROUP_STARTS;
    for (size_t from = 0;; from = k_min(from + SL_SHIFT(K_GROUP_STARTS), last)) {
        k_filter_group(flags, probes, t + from);
        if (SL_SELDOM(k_any_in_group(flags))) {
            const k_candidate candidate = {from + k_first_in_group(flags), SIZE_MAX};
            return candidate;
        }
        if (from == last) {
            const k_candidate none = {0, 0};
            return none;
        }
    }
}

/* The first candidate from `from` on. At least K_LANES starts must remain. */
K_INLINE k_candidate k_next_candidate(const k_probes *probes, const uint8_t *t, size_t from,
                                      size_t starts) {
    const uint8_t *at = t + from;
    for (const uint8_t *end = t + starts - k_min(starts, K_GROUP_STARTS); at < end;) {
        k_flags flags[K_GROUP];
        k_prefetch_lines(at, K_GROUP_PREFETCH, K_GROUP_STARTS);
        k_filter_group(flags, probes, at);
        if (SL_SELDOM(k_any_in_group(flags))) {
            const k_candidate candidate = {(size_t)(at - t) + k_first_in_group(flags), SIZE_MAX};
            return candidate;
        }
        /* The later groups start on a vector's boundary. */
        at += SL_SHIFT(K_GROUP_STARTS - (uintptr_t)at % K_LANES);
    }
    return k_candidate_in_rest(probes, t, (size_t)(at - t), starts);
}

#endif
