/* Exact Packed String Matching: three searches over 16-byte blocks, with SSE4.2.
 *   1 to 3 bytes    compare the block with each byte of the pattern, and join the masks;
 *   4 to 15         mpsadbw finds the pattern's first four bytes at eight offsets a call;
 *   16 and more     the CRC of one 8-byte gram a stride leads to the offsets that have it.
 * Worst case O(nm). */
#include "parts/compare.h"
#include "parts/offset_lists.h"

#include <nmmintrin.h>

#define K_ABOUT                                                                                    \
    .name = "epsm", .family = "packed", .reference = "Faro and Kulekci 2013", .min_length = 1,     \
    .worst_case = SL_YIELDING, .axes = "isa=sse42"

#define K_BUCKETS 2048

typedef struct {
    size_t stride;
} k_tables;

/* For a long pattern: the heads of the lists, then their links. */
#define K_EXTRA_BYTES(m) ((m) < 16 ? 0 : (K_BUCKETS + (m)) * sizeof(size_t))

K_INLINE size_t k_bucket(const k_sym *gram) {
    return (size_t)_mm_crc32_u64(0, k_word(gram, 8)) & (K_BUCKETS - 1);
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    if (m < 16)
        return;
    const size_t stride = k->stride = 8 * (m / 8 - 1);
    size_t *heads = K_EXTRA(size_t, k);
    k_fill(heads, K_BUCKETS, 0);
    for (size_t offset = 1; offset <= stride; offset++)
        k_file_offset(&heads[k_bucket(p + offset)], heads + K_BUCKETS, offset);
}

K_INLINE __m128i k_block(const k_sym *at) {
    return _mm_loadu_si128((const __m128i *)SL_TOUCH(at, 16));
}

K_INLINE int k_try(const k_sym *p, size_t m, const k_sym *t, size_t start, sl_hits *hits) {
    const size_t j = k_forward_by_words(p, t + start, m);
    return k_settle(hits, start, j == m, j);
}

/* The windows from `start` on, which whole blocks no longer cover. */
K_INLINE void k_finish(const k_sym *p, size_t m, const k_sym *t, size_t n, size_t start,
                       sl_hits *hits) {
    while (start <= n - m && !k_try(p, m, t, start, hits))
        start += SL_SHIFT(1);
}

/* Reports a match at `base` + i for each bit i. Nonzero: return now. */
K_INLINE int k_report(unsigned matches, size_t base, sl_hits *hits) {
    if (hits->mode == SL_COUNT) {
        hits->count += (size_t)__builtin_popcount(matches);
        return 0;
    }
    for (; matches != 0; matches &= matches - 1)
        if (sl_found(hits, base + (size_t)__builtin_ctz(matches)))
            return 1;
    return 0;
}

K_INLINE unsigned k_places_of(__m128i block, __m128i byte) {
    return (unsigned)_mm_movemask_epi8(SL_COMPARED(_mm_cmpeq_epi8(block, byte)));
}

/* `m` is a constant. Bit i of `ends` says that the prefix compared so far ends at byte i; what is
 * shifted out of one block is carried into the next. */
K_INLINE void k_search_bytes(const k_sym *p, size_t m, const k_sym *t, size_t n, sl_hits *hits) {
    const __m128i first = _mm_set1_epi8((char)SL_READ(p[0]));
    const __m128i second = m > 1 ? _mm_set1_epi8((char)SL_READ(p[1])) : first;
    const __m128i third = m > 2 ? _mm_set1_epi8((char)SL_READ(p[2])) : first;
    unsigned carry_one = 0, carry_two = 0;
    size_t at = 0;
    for (; at + 16 <= n; at += SL_SHIFT(16)) {
        const __m128i block = k_block(t + at);
        unsigned ends = k_places_of(block, first);
        if (m > 1) {
            const unsigned after = ends << 1 | carry_one;
            carry_one = ends >> 15;
            ends = after & k_places_of(block, second);
        }
        if (m > 2) {
            const unsigned after = ends << 1 | carry_two;
            carry_two = ends >> 15;
            ends = after & k_places_of(block, third);
        }
        if (k_report(ends, at - (m - 1), hits))
            return;
    }
    k_finish(p, m, t, n, k_excess(at, m - 1), hits);
}

/* Bit i: the four bytes at the bottom of `prefix` stand at `at` + i. Reads 24 bytes. */
K_INLINE unsigned k_prefix_places(const k_sym *at, __m128i prefix) {
    const __m128i low = SL_COMPARED(_mm_mpsadbw_epu8(k_block(at), prefix, 0));
    const __m128i high = SL_COMPARED(_mm_mpsadbw_epu8(k_block(at + 8), prefix, 0));
    const __m128i differences = _mm_packus_epi16(low, high);
    return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(differences, _mm_setzero_si128()));
}

K_INLINE void k_search_prefix(const k_sym *p, size_t m, const k_sym *t, size_t n, sl_hits *hits) {
    const __m128i prefix = _mm_cvtsi32_si128((int)(uint32_t)k_word(p, 4));
    size_t at = 0;
    for (const size_t end = k_starts(n, k_max(24, 15 + m)); at < end; at += SL_SHIFT(16)) {
        unsigned places = k_prefix_places(t + at, prefix);
        if (m == 4) {
            if (k_report(places, at, hits))
                return;
            continue;
        }
        for (; places != 0; places &= places - 1)
            if (k_try(p, m, t, at + (size_t)__builtin_ctz(places), hits))
                return;
    }
    k_finish(p, m, t, n, at, hits);
}

K_INLINE void k_search_grams(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                             sl_hits *hits) {
    const size_t *heads = K_EXTRA(const size_t, k);
    const size_t stride = k->stride;
    for (size_t probe = stride; probe <= n - 8; probe += SL_SHIFT(stride)) {
        size_t link = SL_READ(heads[k_bucket(t + probe)]);
        while (__builtin_expect(link != 0, 0)) {
            const size_t start = probe - k_take_offset(&link, heads + K_BUCKETS);
            if (start > n - m || k_try(p, m, t, start, hits))
                return;
        }
    }
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    if (m == 1)
        k_search_bytes(p, 1, t, n, hits);
    else if (m == 2)
        k_search_bytes(p, 2, t, n, hits);
    else if (m == 3)
        k_search_bytes(p, 3, t, n, hits);
    else if (m == 4)
        k_search_prefix(p, 4, t, n, hits);
    else if (m < 16)
        k_search_prefix(p, m, t, n, hits);
    else
        k_search_grams(k, p, m, t, n, hits);
}
