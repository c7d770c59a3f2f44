/* The last word on a candidate: comparing it with the whole pattern. */
#ifndef K_VECTOR_VERIFY_H
#define K_VECTOR_VERIFY_H

#include "vector/vector.h"

/* What a candidate is charged besides the bytes that it compares. A kernel then gives up at one
 * candidate in eight bytes; at one in seven, Two-Way was measured to be the faster. */
#define K_CANDIDATE_WORK 32

/* For 4 <= m <= 16, by two loads that may overlap. */
K_INLINE int k_same_ends(const uint8_t *a, const uint8_t *b, size_t m) {
    if (m < 8)
        return SL_EQUAL((k_load32(a) ^ k_load32(b)) | (k_load32(a + m - 4) ^ k_load32(b + m - 4)),
                        0);
    return SL_EQUAL((k_load64(a) ^ k_load64(b)) | (k_load64(a + m - 8) ^ k_load64(b + m - 8)), 0);
}

/* m if the m >= 8 bytes are equal; otherwise the start of a piece that holds a difference. */
K_INLINE size_t k_agreed(const uint8_t *a, const uint8_t *b, size_t m) {
    size_t j = 0;
    for (; j + K_LANES < m; j += K_LANES)
        if (k_bits(k_equal(k_load(a + j), k_load(b + j))) != K_ALL_LANES)
            return j;
    for (; j + 8 < m; j += 8)
        if (!SL_EQUAL(k_load64(a + j), k_load64(b + j)))
            return j;
    return SL_EQUAL(k_load64(a + m - 8), k_load64(b + m - 8)) ? m : j;
}

/* Settles the candidate at `start`, for m >= 4, once all before it are settled. Nonzero: stop. */
K_INLINE int k_verify_candidate(const uint8_t *p, size_t m, const uint8_t *t, size_t start,
                                sl_hits *hits) {
    if (m <= 16) {
        const int same = k_same_ends(t + start, p, m);
        if (hits->mode == SL_COUNT) /* with no branch to mispredict */
            hits->count += (size_t)same;
        else if (same && sl_found(hits, start))
            return 1;
        return sl_gives_up(hits, start + 1, K_CANDIDATE_WORK);
    }
    const size_t agreed = k_agreed(t + start, p, m);
    return (agreed == m && sl_found(hits, start)) ||
           sl_gives_up(hits, start + 1, agreed + K_CANDIDATE_WORK);
}

/* A kernel may call that k_verify, as it does the function of parts/verify.h: the number of
 * arguments tells them apart. */
#define K_SEVENTH(a, b, c, d, e, f, g, ...) g
#define k_verify(...) K_SEVENTH(__VA_ARGS__, ~, k_verify_candidate, k_verify, ~, ~)(__VA_ARGS__)

/* Records a match at start + i for each bit i. Nonzero: stop. */
K_INLINE int k_found_all(sl_hits *hits, size_t start, uint64_t bits) {
    if (hits->mode == SL_COUNT) {
        hits->count += k_popcount(bits);
        return 0;
    }
    if (hits->mode == SL_ALL && hits->capacity - hits->count > K_LANES) {
        /* Four at a time, wanted or not, so that few branches depend on how many there are. */
        size_t *offset = hits->offsets + hits->count;
        hits->count += k_popcount(bits);
        const size_t *const end = hits->offsets + hits->count;
        do
            SL_REPEAT(4, (*offset++ = start + k_lowest_or_any(bits), bits &= bits - 1));
        while (offset < end);
        return 0;
    }
    for (; bits != 0; bits &= bits - 1)
        if (sl_found(hits, start + k_lowest(bits)))
            return 1;
    return 0;
}

/* The first offset at which the m bytes differ, or m. */
K_INLINE size_t k_first_difference(const uint8_t *a, const uint8_t *b, size_t m) {
    size_t j = m < 8 ? 0 : k_agreed(a, b, m);
    while (j < m && SL_SAME(a[j], b[j]))
        j++;
    return j;
}

#endif
