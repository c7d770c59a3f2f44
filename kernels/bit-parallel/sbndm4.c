/* SBNDM4: read the window backwards, keeping a bit for each place in the pattern where what has
 * been read occurs; the first four bytes are read without a test. With read=16 they are read in
 * pairs, from a table of 65,536 words. A pattern of over 64 bytes is sought by its first 64.
 * Worst case O(nm). */
#include "parts/borders.h"
#include "parts/compare.h"
#include "parts/pair_shifts.h"

#define K_ABOUT                                                                                    \
    .name = "sbndm4", .family = "bit-parallel",                                                    \
    .reference = "Durian, Holub, Peltola and Tarhio 2010", .min_length = 4,                        \
    .worst_case = SL_YIELDING, .axes = "read=8,16"

#define K_WORD_BITS 64

typedef struct {
    uint64_t places[256]; /* bit i: the symbol stands i before the end of the prefix sought */
#if K_READ == 16
    uint64_t pair_places[65536];
#endif
    size_t period;
} k_tables;

K_INLINE uint64_t k_places(const k_tables *k, k_sym c) {
    return SL_READ(k->places[c]);
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    const size_t length = k_min(m, K_WORD_BITS);
    for (size_t c = 0; c < 256; c++)
        SL_WRITE(k->places[c], 0);
    for (size_t i = 0; i < length; i++) {
        const k_sym c = SL_READ(p[i]);
        SL_WRITE(k->places[c], k_places(k, c) | (uint64_t)1 << (length - 1 - i));
    }
#if K_READ == 16
    for (size_t second = 0; second < 256; second++) {
        const uint64_t followed = k_places(k, (k_sym)second) << 1;
        for (size_t first = 0; first < 256; first++)
            SL_WRITE(k->pair_places[k_pair(first, second)], followed & k_places(k, (k_sym)first));
    }
#endif
    ptrdiff_t border[K_WORD_BITS + 1];
    k_borders(border, p, length);
    k->period = k_border_shift(border, length);
}

K_INLINE uint64_t k_places_of_four(const k_tables *k, const k_sym *gram) {
#if K_READ == 16
    const uint64_t later = SL_READ(k->pair_places[k_load_pair(gram + 2)]);
    return later << 2 & SL_READ(k->pair_places[k_load_pair(gram)]);
#else
    uint64_t alive = k_places(k, SL_READ(gram[3])) << 3;
    alive &= k_places(k, SL_READ(gram[2])) << 2;
    alive &= k_places(k, SL_READ(gram[1])) << 1;
    return alive & k_places(k, SL_READ(gram[0]));
#endif
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const size_t length = k_min(m, K_WORD_BITS);
    for (size_t start = 0; start <= n - m;) {
        size_t at = length - 4;
        uint64_t alive = k_places_of_four(k, t + start + at);
        if (alive == 0) {
            start += SL_SHIFT(length - 3);
            continue;
        }
        while (at > 0 && alive != 0) {
            at--;
            alive = alive << 1 & k_places(k, SL_READ(t[start + at]));
        }
        const size_t end = alive != 0 ? k_forward(p, t + start, length, m) : length;
        if (k_settle(hits, start, alive != 0 && end == m, end - at))
            return;
        start += SL_SHIFT(alive != 0 ? k->period : at + 1);
    }
}
