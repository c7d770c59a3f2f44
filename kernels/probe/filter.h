/* A filter of up to four probes, and the comparison that follows it. `caseless` says that ASCII
 * letters match in either case; in the main loops it is a constant. */
#ifndef K_FILTER_H
#define K_FILTER_H

#include "short/few_loads.h"
#include "vector/verify.h"

#define K_MOST_PROBES 4
#define K_CASE_BIT 0x20
#define K_PREFETCH 1024 /* bytes ahead; 512 and 2,048 measure the same */

/* For a pattern of up to four bytes, the first m probes are all of it. */
typedef struct {
    k_vector byte[K_MOST_PROBES];
    k_vector case_bit[K_MOST_PROBES]; /* K_CASE_BIT for a letter, which the text is ORed with */
    size_t offset[K_MOST_PROBES];
} k_probe_set;

K_INLINE uint8_t k_case_bit(uint8_t byte, int caseless) {
    return (uint8_t)((caseless && (uint8_t)((byte | K_CASE_BIT) - 'a') < 26) * K_CASE_BIT);
}

K_INLINE void k_aim(k_probe_set *set, size_t i, const uint8_t *p, size_t offset, int caseless) {
    const uint8_t byte = SL_READ(p[offset]), bit = k_case_bit(byte, caseless);
    set->offset[i] = offset;
    set->byte[i] = k_splat(byte | bit);
    set->case_bit[i] = k_splat(bit);
}

/* Probes that cost nothing to choose: the ends first. */
K_INLINE void k_aim_evenly(k_probe_set *set, const uint8_t *p, size_t m, int caseless) {
    k_aim(set, 0, p, 0, caseless);
    k_aim(set, 1, p, m - 1, caseless);
    k_aim(set, 2, p, m / 2, caseless);
    k_aim(set, 3, p, m / 4, caseless);
}

K_INLINE k_vector k_as_probe_sees(const k_probe_set *set, size_t i, k_vector text, int caseless) {
    return caseless ? k_or(text, set->case_bit[i]) : text;
}

K_INLINE k_vector k_under_probe(const k_probe_set *set, size_t i, const uint8_t *at, int caseless) {
    return k_as_probe_sees(set, i, k_load(at + set->offset[i]), caseless);
}

/* Flags those of the K_LANES starts from `at` that pass the first `width` probes. */
K_INLINE k_flags k_passing(const k_probe_set *set, size_t width, const uint8_t *at, int caseless) {
    k_flags flags = k_equal(k_under_probe(set, 0, at, caseless), set->byte[0]);
    size_t i = 0;
    SL_REPEAT(width - 1,
              (i++, flags = k_also(flags, k_under_probe(set, i, at, caseless), set->byte[i])));
    return flags;
}

/* The same as bits, for a whole text of under K_LANES starts. It reads nothing beyond the text. */
K_INLINE uint64_t k_passing_few(const k_probe_set *set, size_t width, const uint8_t *t, size_t n,
                                size_t starts, int caseless) {
#if defined(K_ISA_AVX512)
    (void)n;
    k_vector text[K_MOST_PROBES];
    K_UNROLLED(i, width,
               text[i] =
                   k_as_probe_sees(set, i, k_load_some(t + set->offset[i], starts), caseless));
    k_flags flags = k_equal(text[0], set->byte[0]);
    K_UNROLLED(i, width - 1, flags = k_also(flags, text[i + 1], set->byte[i + 1]));
    return _mm512_mask_testn_epi8_mask(_bzhi_u64(~(uint64_t)0, (unsigned)starts), flags, flags);
#else
    uint64_t bits = ((uint64_t)1 << starts) - 1;
    k_vector text;
    size_t i = 0;
    if (n < K_LANES) {
        const k_vector all = k_load_few(t, n);
        SL_REPEAT(width, (text = k_as_probe_sees(set, i, all, caseless),
                          bits &= k_bits(k_equal(text, set->byte[i])) >> set->offset[i], i++));
        return bits;
    }
    size_t from;
    SL_REPEAT(width, (from = k_min(set->offset[i], n - K_LANES),
                      text = k_as_probe_sees(set, i, k_load(t + from), caseless),
                      bits &= k_bits(k_equal(text, set->byte[i])) >> (set->offset[i] - from), i++));
    return bits;
#endif
}

/* Those of the K_LANES starts from `from` that the text has, and that pass all the probes. */
K_INLINE uint64_t k_passing_from(const k_probe_set *set, const uint8_t *t, size_t n, size_t starts,
                                 size_t from, int caseless) {
    if (starts < K_LANES)
        return k_passing_few(set, K_MOST_PROBES, t, n, starts, caseless) >> from;
    const size_t at = k_min(from, starts - K_LANES);
    return k_bits(k_passing(set, K_MOST_PROBES, t + at, caseless)) >> (from - at);
}

/* The bits in which a word of text differs from one of the pattern, but for its letters' case. */
K_INLINE uint64_t k_difference(uint64_t text, uint64_t pattern, int caseless) {
    const uint64_t lower = (pattern | K_CASE_BIT * K_EACH_BYTE) & 127 * K_EACH_BYTE;
    const uint64_t letters = (lower + (128 - 'a') * K_EACH_BYTE) &
                             ~(lower + (127 - 'z') * K_EACH_BYTE) & ~pattern & 128 * K_EACH_BYTE;
    return (text ^ pattern) & ~(caseless ? letters >> 2 : 0);
}

K_INLINE int k_same_byte(const uint8_t *text, const uint8_t *pattern, int caseless) {
    const uint8_t byte = SL_READ(*pattern), bit = k_case_bit(byte, caseless);
    return SL_EQUAL(SL_READ(*text) | bit, byte | bit);
}

/* The two ends of m bytes, in two words. Up to m = 16 they hold every byte. */
typedef struct {
    uint64_t head, tail;
} k_ends;

K_INLINE k_ends k_ends_of(const uint8_t *at, size_t m) {
    k_ends ends = {0, 0};
    if (m >= 8)
        ends.head = k_load64(at), ends.tail = k_load64(at + m - 8);
    else if (m >= 4)
        ends.head = k_load32(at), ends.tail = k_load32(at + m - 4);
    else
        ends.head = SL_READ(at[0]) | (uint64_t)SL_READ(at[m / 2]) << 8,
        ends.tail = SL_READ(at[m - 1]);
    return ends;
}

K_INLINE int k_ends_agree(const uint8_t *at, k_ends pattern, size_t m, int caseless) {
    const k_ends text = k_ends_of(at, m);
    return SL_EQUAL(k_difference(text.head, pattern.head, caseless) |
                        k_difference(text.tail, pattern.tail, caseless),
                    0);
}

/* m if the window at `at` matches; otherwise an offset before which it has no difference. */
K_INLINE size_t k_matched(const uint8_t *at, const uint8_t *p, size_t m, int caseless) {
    if (!k_ends_agree(at, k_ends_of(p, m), m, caseless))
        return 0;
    size_t j = 8;
    for (; !caseless && j + K_LANES < m; j += K_LANES)
        if (k_bits(k_equal(k_load(at + j), k_load(p + j))) != K_ALL_LANES)
            return j;
    for (; j + 8 < m; j += 8)
        if (!SL_EQUAL(k_difference(k_load64(at + j), k_load64(p + j), caseless), 0))
            return j;
    return m;
}

/* A step is the starts that share one branch: two words of bits. */
#define K_HALF_STEP (K_LANES == 64 ? 1 : 2) /* vectors */
#define K_HALF_STARTS ((size_t)K_HALF_STEP * K_LANES)
#define K_STEP_STARTS (2 * K_HALF_STARTS)

typedef struct {
    k_flags flags[2 * K_HALF_STEP];
} k_step;

K_INLINE k_step k_step_at(const k_probe_set *set, size_t width, const uint8_t *at, int caseless) {
    k_step step;
    K_UNROLLED(v, 2 * K_HALF_STEP,
               step.flags[v] = k_passing(set, width, at + v * K_LANES, caseless));
    return step;
}

K_INLINE int k_any_in_step(const k_step *step) {
    k_flags all = step->flags[0];
    K_UNROLLED(v, 2 * K_HALF_STEP - 1, all = k_either(all, step->flags[v + 1]));
    return k_any(all);
}

K_INLINE uint64_t k_half_of_step(const k_step *step, size_t half) {
    uint64_t bits = 0;
    K_UNROLLED(v, K_HALF_STEP, bits |= k_bits(step->flags[half * K_HALF_STEP + v]) << v * K_LANES);
    return bits;
}

/* The first start that is flagged. There must be one. Which half has it is hard to predict. */
K_INLINE size_t k_first_in_step(const k_step *step) {
    const uint64_t low = k_half_of_step(step, 0), high = k_half_of_step(step, 1);
    const size_t late = k_mask_if(low == 0);
    if (K_HALF_STARTS == 64)
        return k_zeros_below(low) + (k_lowest_or_any(high) & late);
    return k_lowest(low | high << K_HALF_STARTS % 64);
}

#endif
