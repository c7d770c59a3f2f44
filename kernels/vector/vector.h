/* The vector layer: a few operations on K_LANES bytes at once, written for each instruction set.
 *
 *   k_vector  K_LANES bytes            k_flags  a yes or no for each lane, in any form
 *
 *   k_load(at)       any alignment     k_equal(a, b)       flags the lanes that are equal
 *   k_splat(byte)    in every lane     k_also(f, a, b)     those of them that f flags too
 *   k_any(f)         is a lane flagged?    k_either(f, g)  the lanes that f or g flags
 *   k_bits(f)        bit i is lane i's flag; the bits from K_LANES up are zero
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

#endif
