/* Bit planes, for short patterns of few letters, which no filter can thin out.
 *
 * Cut a chunk of text into eight stretches. For each letter of the pattern make a plane, in which
 * bit s of byte i says whether stretch s has that letter at i. The AND of the planes, each moved by
 * the offsets of its letter, marks the matches: eight starts a byte, and nothing to verify. The
 * time depends on the number of letters and on m, and not on the text. */
#include "kernel.h"
#include "vector/probes.h"

#define K_ABOUT                                                                                    \
    .name = "bit-planes", .family = "vector", .reference = "skiploop", .min_length = 1,            \
    .max_length = 16, .worst_case = SL_LINEAR,                                                     \
    .axes = "isa=portable,sse2,avx2,avx512,neon stretch=1024,512,2048"

#define K_PF 1
#define K_LONGEST 16
#define K_STEP ((size_t)2 * K_LANES) /* of the loop that combines planes */
#define K_OVERHANG (K_LANES > K_LONGEST ? K_LANES : K_LONGEST) /* of a plane beyond its stretch */
#define K_PLANE_ROOM (4 * (K_STRETCH + K_OVERHANG))

typedef struct {
    size_t letters;
    uint8_t letter[K_LONGEST];
    size_t stretch;          /* the longest for which all the planes fit */
    size_t place[K_LONGEST]; /* for each offset, where to read its plane from */
} k_tables;

typedef struct {
    k_vector planes[K_PLANE_ROOM / K_LANES];
    k_vector matches[K_STRETCH / K_LANES];
} k_scratch;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    size_t plane[K_LONGEST];
    k->letters = 0;
    for (size_t j = 0; j < m; j++) {
        size_t i = 0;
        while (i < k->letters && !SL_SAME(k->letter[i], p[j]))
            i++;
        if (i == k->letters)
            SL_WRITE(k->letter[k->letters++], SL_READ(p[j]));
        plane[j] = i;
    }
    k->stretch = K_STRETCH;
    while (k->letters * (k->stretch + K_OVERHANG) > K_PLANE_ROOM)
        k->stretch -= K_STEP;
    for (size_t j = 0; j < m; j++)
        SL_WRITE(k->place[j], plane[j] * (k->stretch + K_OVERHANG) + j);
}

K_INLINE void k_fill_planes(const k_tables *k, const k_vector *letter, const uint8_t *chunk,
                            size_t stretch, uint8_t *planes) {
    const size_t letters = k->letters, apart = k->stretch + K_OVERHANG;
    for (size_t i = 0; i < stretch + K_OVERHANG; i += K_LANES) {
        k_vector text[8];
        unsigned s = 0;
        K_EIGHT_TIMES((text[s] = k_load(chunk + s * stretch + i), s++));
        s = 0;
        if (K_PF == 1)
            SL_REPEAT(K_LANES / 8 > 4 ? 4 : K_LANES / 8,
                      k_prefetch(chunk, 8 * (stretch + i) + K_LINE * s++));
        if (K_PF == 1 && K_LANES == 64)
            SL_REPEAT(4, k_prefetch(chunk, 8 * (stretch + i) + K_LINE * s++));
        for (size_t l = 0; l < letters; l++) {
            k_vector marks = k_splat(0);
            s = 0;
            K_EIGHT_TIMES((marks = k_mark(marks, text[s], letter[l], s), s++));
            k_store(planes + l * apart + i, marks);
        }
    }
}

K_INLINE size_t k_count_bits(const uint8_t *at) {
    size_t count = 0;
    for (size_t i = 0; i < K_STEP;)
        SL_REPEAT(K_STEP / 8 > 4 ? 4 : K_STEP / 8, (count += k_popcount(k_load64(at + i)), i += 8));
    return count;
}

/* Marks the matches among the 8 * stretch starts from `chunk` in scratch->matches, and counts. */
K_OUTLINE size_t k_match_chunk(const k_tables *k, size_t m, const uint8_t *chunk, size_t stretch,
                               k_scratch *scratch) {
    uint8_t *planes = (uint8_t *)scratch->planes, *matches = (uint8_t *)scratch->matches;
    k_vector letter[K_LONGEST];
    for (size_t l = 0; l < k->letters; l++)
        letter[l] = k_splat(SL_READ(k->letter[l]));
    k_fill_planes(k, letter, chunk, stretch, planes);
    size_t count = 0;
    for (size_t i = 0; i < stretch; i += K_STEP) {
        k_vector low = k_load(planes + i), high = k_load(planes + i + K_LANES);
        if (K_PF == 2)
            for (size_t l = 0; l < 8 * K_STEP;)
                SL_REPEAT(4, (k_prefetch(chunk, 8 * (stretch + i) + l), l += K_LINE));
        for (size_t j = 1; j < m; j++) {
            const uint8_t *plane = planes + i + SL_READ(k->place[j]);
            low = k_and(low, k_load(plane));
            high = k_and(high, k_load(plane + K_LANES));
        }
        k_store(matches + i, low);
        k_store(matches + i + K_LANES, high);
        count += k_count_bits(matches + i);
    }
    return count;
}

/* Records the marked matches in rising order. Nonzero: stop. */
K_INLINE int k_report_chunk(const uint8_t *matches, size_t start, size_t stretch, sl_hits *hits) {
    for (unsigned s = 0; s < 8; s++, start += stretch) {
        const k_vector bit = k_splat((uint8_t)(1 << s));
        for (size_t i = 0; i < stretch; i += K_LANES)
            if (k_found_all(hits, start + i, k_bits(k_equal(k_and(k_load(matches + i), bit), bit))))
                return 1;
    }
    return 0;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const size_t starts = n - m + 1;
    k_scratch scratch;
    size_t next = k_min(k_gap(t, K_LANES), starts);
    if (k_search_range(p, m, t, n, 0, next, hits))
        return;
    while (n - next >= 8 * K_STEP + K_OVERHANG) {
        /* A first match may be near, so its chunks grow with the text passed. */
        const size_t reach =
            k_min(n - next - K_OVERHANG, hits->mode == SL_FIRST ? next + 8 * K_STEP : n);
        const size_t stretch = k_min(k->stretch, reach / (8 * K_STEP) * K_STEP);
        const size_t count = k_match_chunk(k, m, t + next, stretch, &scratch);
        if (hits->mode == SL_COUNT)
            hits->count += count;
        else if (count > 0 && k_report_chunk((const uint8_t *)scratch.matches, next, stretch, hits))
            return;
        next += SL_SHIFT(8 * stretch);
    }
    k_search_range(p, m, t, n, next, starts, hits);
}
