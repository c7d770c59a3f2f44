/* Bit planes, for short patterns of few letters, which no filter can thin out.
 *
 * Read eight stretches of text together. For each letter of the pattern make a plane, in which bit
 * s of byte i says whether stretch s has that letter at i. The AND of the planes, each moved by the
 * offsets of its letter, marks the matches: eight starts a byte, and nothing to verify. The time
 * depends on the pattern's length and number of letters, and not on the text.
 *
 * stretch: the longest stretch, in bytes. The stack holds five times as much. */
#include "kernel.h"
#include "vector/probes.h"

#define K_ABOUT                                                                                    \
    .name = "bit-planes", .family = "vector", .reference = "skiploop", .min_length = 1,            \
    .max_length = 16, .worst_case = SL_LINEAR,                                                     \
    .axes = "isa=portable,sse2,avx2,avx512,neon stretch=2048,1024"

#define K_LONGEST 16
#define K_STEP ((size_t)4 * K_LANES) /* a stretch is a multiple of it */
/* A plane is longer than its stretch by the longest pattern, in whole vectors. */
#define K_OVERHANG ((size_t)(K_LONGEST + K_LANES - 1) / K_LANES * K_LANES)
#define K_PLANE_BYTES ((size_t)K_STRETCH + K_OVERHANG)
#define K_PLANES 4 /* made in one pass over the text */

/* Up to K_PLANES letters, and where to read their planes for each offset that has one of them. */
typedef struct {
    uint8_t letter[K_PLANES];
    size_t letters;
    size_t place[K_LONGEST], places;
} k_pass;

typedef struct {
    k_pass pass[K_LONGEST / K_PLANES];
    size_t passes;
} k_tables;

/* Eight stretches of `length` starts. */
typedef struct {
    const uint8_t *at;
    size_t apart, length;
} k_stretches;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    uint64_t unplaced = ((uint64_t)1 << m) - 1;
    for (k->passes = 0; unplaced != 0; k->passes++) {
        k_pass *pass = &k->pass[k->passes];
        memset(pass->letter, 0, sizeof pass->letter);
        pass->places = 0;
        for (pass->letters = 0; unplaced != 0 && pass->letters < K_PLANES; pass->letters++) {
            const uint8_t letter = SL_READ(p[k_lowest(unplaced)]);
            SL_WRITE(pass->letter[pass->letters], letter);
            for (size_t j = 0; j < m; j++) {
                if (SL_EQUAL(SL_READ(p[j]), letter)) {
                    SL_WRITE(pass->place[pass->places++], pass->letters * K_PLANE_BYTES + j);
                    unplaced ^= (uint64_t)1 << j;
                }
            }
        }
    }
}

K_INLINE void k_mark_stretch(k_vector *marks, const k_vector *letter, size_t letters,
                             const uint8_t *at, size_t stretch) {
    const k_vector text = k_load(at);
    K_UNROLLED(l, letters, marks[l] = k_mark(marks[l], text, letter[l], (unsigned)stretch));
}

K_INLINE void k_make_planes(const k_pass *pass, size_t letters, k_stretches text, uint8_t *planes) {
    k_vector letter[K_PLANES], marks[K_PLANES];
    K_UNROLLED(l, letters, letter[l] = k_splat(SL_READ(pass->letter[l])));
    for (size_t i = 0; i < text.length + K_OVERHANG; i += K_LANES) {
        K_UNROLLED(l, letters, marks[l] = k_splat(0));
        K_UNROLLED(s, 8, k_mark_stretch(marks, letter, letters, text.at + s * text.apart + i, s));
        K_UNROLLED(l, letters, k_store(planes + l * K_PLANE_BYTES + i, marks[l]));
    }
}

/* Sets `matches` to the AND of `so_far` and the planes at the places from `first`, and counts. */
K_INLINE size_t k_combine(const k_pass *pass, size_t first, const uint8_t *so_far,
                          const uint8_t *planes, size_t length, uint8_t *matches) {
    const size_t places = pass->places;
    k_vector ones = k_splat(0);
    size_t count = 0;
    for (size_t i = 0; i < length; i += K_STEP) {
        k_vector all[4];
        K_UNROLLED(v, 4, all[v] = k_load(so_far + i + v * K_LANES));
        for (size_t j = first; j < places; j++) {
            const uint8_t *plane = planes + i + SL_READ(pass->place[j]);
            K_UNROLLED(v, 4, all[v] = k_and(all[v], k_load(plane + v * K_LANES)));
        }
        K_UNROLLED(v, 4, k_store(matches + i + v * K_LANES, all[v]));
        K_UNROLLED(v, 4, ones = k_add_ones(ones, all[v]));
        if (i % (4 * K_STEP) == 3 * K_STEP) { /* before a lane overflows */
            count += k_total(ones);
            ones = k_splat(0);
        }
    }
    return count + k_total(ones);
}

/* Sets bit s of matches[i] if stretch s has a match at i, and counts them. */
K_OUTLINE size_t k_match(const k_tables *k, k_stretches text, uint8_t *matches) {
    k_vector room[K_PLANES * K_PLANE_BYTES / K_LANES];
    uint8_t *planes = (uint8_t *)room;
    size_t count = 0;
    for (size_t i = 0; i < k->passes; i++) {
        const k_pass *pass = &k->pass[i];
        if (pass->letters <= 2)
            k_make_planes(pass, 2, text, planes);
        else if (pass->letters == 3)
            k_make_planes(pass, 3, text, planes);
        else
            k_make_planes(pass, 4, text, planes);
        /* The first place of all is the start of the first plane. */
        count = k_combine(pass, i == 0, i == 0 ? planes : matches, planes, text.length, matches);
    }
    return count;
}

/* Records the matches of stretches that follow each other from `start`. Nonzero: stop. */
K_INLINE int k_report(const uint8_t *matches, size_t start, size_t length, sl_hits *hits) {
    for (unsigned s = 0; s < 8; s++, start += length) {
        const k_vector bit = k_splat((uint8_t)(1 << s));
        for (size_t i = 0; i < length; i += K_LANES) {
            const uint64_t bits = k_bits(k_equal(k_and(k_load(matches + i), bit), bit));
            if (bits != 0 && k_found_all(hits, start + i, bits))
                return 1;
        }
    }
    return 0;
}

/* A count needs no order, so it cuts the whole text in eight, which suits the CPU's prefetcher.
 * An odd number of steps apart, the parts fall in different cache sets. Gives the starts done. */
K_INLINE size_t k_count_eighths(const k_tables *k, const uint8_t *t, size_t n, uint8_t *matches,
                                sl_hits *hits) {
    const size_t eighth = (((n - K_OVERHANG) / (8 * K_STEP) - 1) | 1) * K_STEP;
    for (size_t i = 0; i < eighth; i += K_STRETCH) {
        const k_stretches text = {t + i, eighth, k_min(eighth - i, K_STRETCH)};
        hits->count += k_match(k, text, matches);
    }
    return SL_SHIFT(8 * eighth);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const size_t starts = n - m + 1;
    k_vector room[K_STRETCH / K_LANES];
    uint8_t *matches = (uint8_t *)room;
    size_t next = k_min(k_gap(t, K_LANES), starts);
    if (k_search_range(p, m, t, n, 0, next, hits))
        return;
    if (hits->mode == SL_COUNT && n - next > 16 * K_STRETCH)
        next += k_count_eighths(k, t + next, n - next, matches, hits);
    while (n - next >= 8 * K_STEP + K_OVERHANG) {
        /* A first match may be near, so its stretches grow with the text passed. */
        const size_t most = hits->mode == SL_FIRST ? next + 8 * K_STEP : n;
        const size_t steps = k_min(n - next - K_OVERHANG, most) / (8 * K_STEP);
        const size_t length = k_min(steps * K_STEP, K_STRETCH);
        const k_stretches text = {t + next, length, length};
        const size_t count = k_match(k, text, matches);
        if (hits->mode == SL_COUNT)
            hits->count += count;
        else if (count > 0 && k_report(matches, next, length, hits))
            return;
        next += SL_SHIFT(8 * length);
    }
    k_search_range(p, m, t, n, next, starts, hits);
}
