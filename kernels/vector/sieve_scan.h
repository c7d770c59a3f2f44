/* The loop of bit-sieve. A block is the text that packs into one vector, and a group 64 blocks. */
#ifndef K_SIEVE_SCAN_H
#define K_SIEVE_SCAN_H

#include "vector/marks.h"
#include "vector/probes.h"

#define K_BLOCK ((size_t)8 * K_LANES)
#define K_GROUP 64
#define K_ONE 14
#define K_MOST_PLANES 3
#define K_REACH 3                    /* packed bytes that decide a start */
#define K_WINDOW (8 * K_REACH)       /* the most bytes of the pattern that they stand for, */
#define K_SURE_WINDOW (K_WINDOW - 7) /* and the fewest */

/* Packing runs this many blocks ahead, so that its stores are done before they are read. */
#define K_LEAD 10

typedef struct {
    k_lookup
        nibble[2 * K_REACH]; /* bit s of an entry: that nibble allows start s of the first byte */
    unsigned bit;
} k_plane;

typedef struct {
    k_plane plane[K_MOST_PLANES];
    size_t planes;
    size_t window; /* where the part of the pattern that it tests begins */
} k_sieve;

/* The plane of one bit of the `length` <= K_WINDOW bytes at `window`. */
K_INLINE void k_make_plane(k_plane *plane, const uint8_t *window, size_t length, unsigned bit) {
    /* allows[v], bit s: the value v, at the packed position reached, agrees with start s. */
    unsigned allows[2] = {255, 255};
    plane->bit = bit;
    for (size_t nibble = 0; nibble < 2 * K_REACH; nibble++) {
        static const uint8_t has_bit[3][8] = {{0, 255, 0, 255, 0, 255, 0, 255},
                                              {0, 0, 255, 255, 0, 0, 255, 255},
                                              {0, 0, 0, 0, 255, 255, 255, 255}};
        uint64_t eight = ~(uint64_t)0, entries[2];
        for (size_t i = 0, j = 4 * nibble; i < 4; i++, j++) {
            const unsigned beyond = j >= length, value = beyond ? 0 : SL_READ(window[j]) >> bit & 1;
            allows[0] = (allows[0] << 1 | (value ^ 1)) & 255;
            allows[1] = (allows[1] << 1 | value | beyond) & 255;
            const uint64_t zero = allows[0] * K_EACH_BYTE, one = allows[1] * K_EACH_BYTE;
            entries[0] = eight & zero;
            entries[1] = eight & one;
            if (i < 3)
                eight &= zero ^ ((zero ^ one) & k_load64(has_bit[i]));
        }
        plane->nibble[nibble] = k_table((const uint8_t *)entries);
    }
}

typedef struct {
    k_vector candidates[K_GROUP]; /* a bit for each start */
    k_marks marks;                /* of blocks */
} k_sifted;

typedef uint8_t k_packed[(K_GROUP + 1) * K_LANES];

K_INLINE void k_pack_block(const k_vector *selector, size_t planes, const uint8_t *at, size_t block,
                           k_packed *packed) {
    size_t i = 0;
    if (K_AHEAD > 0 && K_BLOCK >= 4 * K_LINE) {
        SL_REPEAT(4, k_prefetch(at, block * K_BLOCK + K_AHEAD + K_LINE * i++));
        SL_REPEAT(K_BLOCK / K_LINE - 4, k_prefetch(at, block * K_BLOCK + K_AHEAD + K_LINE * i++));
    }
    i = 0;
    SL_REPEAT(planes,
              (k_pack(packed[i] + block * K_LANES, at + block * K_BLOCK, selector[i]), i++));
}

K_INLINE k_vector k_allowed_by(const k_plane *plane, size_t byte, const uint8_t *packed) {
    return k_look_up(plane->nibble[2 * byte], plane->nibble[2 * byte + 1], k_load(packed + byte));
}

K_INLINE k_vector k_allowed(const k_plane *plane, size_t reach, const uint8_t *packed) {
    const k_vector two = k_and(k_allowed_by(plane, 0, packed), k_allowed_by(plane, 1, packed));
    return reach == 2 ? two : k_and(two, k_allowed_by(plane, 2, packed));
}

K_INLINE void k_sieve_block(const k_plane *plane, size_t planes, size_t reach, k_packed *packed,
                            size_t block, k_sifted *sifted) {
    k_vector allowed = k_allowed(&plane[0], reach, packed[0] + block * K_LANES);
    size_t i = 1;
    SL_REPEAT(
        planes - 1,
        (allowed = k_and(allowed, k_allowed(&plane[i], reach, packed[i] + block * K_LANES)), i++));
    sifted->candidates[block] = allowed;
    sifted->marks.mark[block] = k_some(allowed);
}

K_INLINE void k_scan_with(const k_sieve *sieve, size_t planes, size_t reach, const uint8_t *at,
                          size_t blocks, k_packed *packed, k_sifted *sifted) {
    k_plane plane[K_MOST_PLANES];
    k_vector selector[K_MOST_PLANES];
    size_t i = 0;
    SL_REPEAT(planes, (plane[i] = sieve->plane[i], selector[i] = k_selector(plane[i].bit), i++));
    const size_t lead = k_min(K_LEAD, blocks + 1);
    size_t block = 0;
    for (; block < lead; block++)
        k_pack_block(selector, planes, at, block, packed);
    for (; block <= blocks; block++) {
        k_pack_block(selector, planes, at, block, packed);
        k_sieve_block(plane, planes, reach, packed, block - K_LEAD, sifted);
    }
    for (block -= lead; block < blocks; block++)
        k_sieve_block(plane, planes, reach, packed, block, sifted);
}

/* Finds the starts in `blocks` blocks whose window, from `at`, passes, and lists the blocks that
 * have one. It reads one block more. */
K_OUTLINE size_t k_scan(const k_sieve *sieve, size_t m, const uint8_t *at, size_t blocks,
                        k_sifted *sifted) {
    k_vector room[K_MOST_PLANES][K_GROUP + 1];
    k_packed *packed = (k_packed *)room;
    if (sieve->planes == 1)
        k_scan_with(sieve, 1, 3, at, blocks, packed, sifted);
    else if (sieve->planes == 3)
        k_scan_with(sieve, 3, 3, at, blocks, packed, sifted);
    else if (m < K_ONE)
        k_scan_with(sieve, 2, 2, at, blocks, packed, sifted);
    else
        k_scan_with(sieve, 2, 3, at, blocks, packed, sifted);
    return k_list_marks(&sifted->marks, blocks);
}

#endif
