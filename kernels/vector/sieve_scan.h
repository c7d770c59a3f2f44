/* The loop of bit-sieve. A block is the text that packs into one vector. */
#ifndef K_SIEVE_SCAN_H
#define K_SIEVE_SCAN_H

#include "vector/vector.h"

#define K_BLOCK ((size_t)8 * K_LANES)

#define K_REACH 3                    /* packed bytes that decide a start */
#define K_WINDOW (8 * K_REACH)       /* the most bytes of the pattern that they stand for, */
#define K_SURE_WINDOW (K_WINDOW - 7) /* and the fewest */

/* From this length on, one plane is enough to begin with: 14 even bits leave one start in 16,384,
 * which is one in 32 of the widest blocks. */
#define K_ONE_PLANE_LENGTH 14

/* Packing runs K_LEAD blocks ahead, in a ring, so that its stores are done before they are read. */
#define K_LEAD 12
#define K_RING 16

#define K_QUEUE 128 /* blocks: 8 KiB of the widest vectors, a quarter of the first cache */

typedef struct {
    k_lookup nibble[K_REACH][2]; /* bit s of an entry: that nibble allows start s of byte 0 */
} k_plane;

typedef struct {
    k_plane plane[2];
    unsigned bit[2]; /* of each plane */
    size_t planes;
    size_t window; /* where the part of the pattern that it tests begins */
} k_sieve;

/* The blocks that have candidates. */
typedef struct {
    k_vector starts[K_QUEUE]; /* a bit for each */
    uint32_t block[K_QUEUE];
    size_t count;
} k_queue;

/* The plane of one bit of the `length` <= K_WINDOW bytes at `window`. */
K_INLINE void k_make_plane(k_plane *plane, const uint8_t *window, size_t length, unsigned bit) {
    static const uint8_t has_bit[4][16] = {
        {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1},
        {0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1},
        {0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 1, 1},
        {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1},
    };
    uint8_t entries[K_REACH][2][16];
    memset(entries, 255, sizeof entries);
    /* Bit s: start s needs a one, or a zero, at the position reached. */
    unsigned needs_one = 0, needs_zero = 0;
    for (size_t j = 0; j < K_WINDOW; j++) {
        const unsigned inside = j < length, one = inside ? SL_READ(window[j]) >> bit & 1 : 0;
        needs_one = needs_one << 1 | one;
        needs_zero = needs_zero << 1 | (inside ^ one);
        const size_t place = K_PACKED_BIT(j % 8);
        uint8_t *entry = entries[j / 8][place / 4];
        for (size_t value = 0; value < 16; value++)
            entry[value] &= (uint8_t)~(has_bit[place % 4][value] ? needs_zero : needs_one);
    }
    for (size_t byte = 0; byte < K_REACH; byte++)
        for (size_t half = 0; half < 2; half++)
            plane->nibble[byte][half] = k_table(entries[byte][half]);
}

/* The place after the last repeats the first, for the loads that run over. */
typedef k_vector k_ring[K_RING + 1];

K_INLINE void k_pack_block(k_selector selector, size_t planes, const uint8_t *at, size_t block,
                           k_ring *ring) {
    k_prefetch_lines(at + block * K_BLOCK, K_AHEAD, K_BLOCK);
    k_pack(&ring[0][block % K_RING], planes == 2 ? &ring[1][block % K_RING] : NULL,
           at + block * K_BLOCK, selector);
}

K_INLINE k_vector k_allowed_by(const k_plane *plane, size_t byte, const k_vector *packed) {
    return k_look_up(plane->nibble[byte][0], plane->nibble[byte][1],
                     k_load((const uint8_t *)packed + byte));
}

/* The starts of a block that the first `reach` >= 2 bytes of one plane allow. */
K_INLINE k_vector k_allowed(const k_plane *plane, size_t reach, k_ring ring, size_t block) {
    const k_vector *packed = &ring[block % K_RING];
    if (block % K_RING == K_RING - 1)
        ring[K_RING] = ring[0];
    const k_vector two = k_and(k_allowed_by(plane, 0, packed), k_allowed_by(plane, 1, packed));
    return reach == 2 ? two : k_and(two, k_allowed_by(plane, 2, packed));
}

K_INLINE size_t k_scan_with(const k_sieve *sieve, size_t planes, size_t reach, const uint8_t *at,
                            size_t blocks, k_queue *queue) {
    const k_plane first = sieve->plane[0], second = sieve->plane[planes - 1];
    const k_selector selector = k_select(sieve->bit[0], sieve->bit[planes - 1]);
    k_ring ring[2];
    size_t block = 0, count = 0;
    for (size_t lead = 0; lead < K_LEAD && lead <= blocks; lead++)
        k_pack_block(selector, planes, at, lead, ring);
    for (; block < blocks && count < K_QUEUE; block += SL_SHIFT(K_BLOCK) / K_BLOCK) {
        if (block + K_LEAD <= blocks)
            k_pack_block(selector, planes, at, block + K_LEAD, ring);
        k_vector allowed = k_allowed(&first, reach, ring[0], block);
        if (planes == 2)
            allowed = k_and(allowed, k_allowed(&second, reach, ring[1], block));
        /* Every block is appended, and kept only if it has a candidate: there is no branch. */
        k_store((uint8_t *)&queue->starts[count], allowed);
        queue->block[count] = (uint32_t)block;
        count += k_some(allowed);
    }
    queue->count = count;
    return block;
}

/* Queues the starts whose window, from `at`, passes the sieve. Says how many of the `blocks` it
 * did before the queue was full. It reads one block more than `blocks`. */
K_OUTLINE size_t k_scan(const k_sieve *sieve, size_t m, const uint8_t *at, size_t blocks,
                        k_queue *queue) {
    if (sieve->planes == 1)
        return k_scan_with(sieve, 1, 3, at, blocks, queue);
    return m < K_ONE_PLANE_LENGTH ? k_scan_with(sieve, 2, 2, at, blocks, queue)
                                  : k_scan_with(sieve, 2, 3, at, blocks, queue);
}

#endif
