/* The vector layer: a few operations on K_LANES bytes at once, written for each instruction set.
 *
 *   k_vector                  K_LANES bytes
 *   k_load, k_store           at any alignment
 *   k_splat(byte)             the byte in every lane
 *   k_and, k_or               bit by bit
 *   k_total(v)                the sum of the lanes
 *   k_add_ones(counts, v)     adds to each lane of `counts` the number of bits set in that of v
 *   k_mark(marks, a, b, bit)  called on zeros for bits 0 to 7 in turn, sets each where a equals b
 *
 *   k_flags                   a yes or no for each lane, in whatever form suits the CPU
 *   k_equal(a, b)             flags the lanes that are equal
 *   k_also(f, a, b)           those of them that f flags too
 *   k_either(f, g)            the lanes that f or g flags
 *   k_any(f)                  whether a lane is flagged
 *   k_tally(counts, f)        adds one to each flagged lane of `counts`
 *   k_bits(f)                 bit i is lane i's flag; it fits a k_mask
 *   k_nonzero_masks(masks)    bit i: mask i of K_MASKS is not zero
 *
 * SSE2 cannot look up a table, and lacks the rest.
 *
 *   k_table(sixteen)          a k_lookup of those bytes
 *   k_look_up(low, high, v)   in each lane, low[its low nibble] & high[its high nibble]
 *   k_select(bit, other)      a k_selector of two bits of a byte
 *   k_pack(first, second, at, selector)
 *                             the first selected bit of each of 8 * K_LANES bytes, that of byte i
 *                             as bit K_PACKED_BIT(i % 8) of lane i / 8; `second` may be NULL
 *   k_some(v)                 1 if a bit is set, else 0
 */
#ifndef K_VECTOR_H
#define K_VECTOR_H

#include "kernel.h"
#include "vector/words.h"

#if defined(K_ISA_AVX512)
#include "vector/isa/avx512.h"
#elif defined(K_ISA_AVX2)
#include "vector/isa/avx2.h"
#elif defined(K_ISA_SSE2)
#include "vector/isa/sse2.h"
#elif defined(K_ISA_NEON)
#include "vector/isa/neon.h"
#else
#include "vector/isa/portable.h"
#endif

/* The bits of a whole vector. */
#define K_ALL_LANES (~(uint64_t)0 >> (64 - K_LANES))

/* Bit i: the byte at + i is not zero. */
K_INLINE uint64_t k_nonzero(const uint8_t *at) {
    return k_bits(k_equal(k_load(at), k_splat(0))) ^ K_ALL_LANES;
}

#endif
