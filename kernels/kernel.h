/* What every kernel includes: the common axes, resolved to types.
 *
 * An axis value arrives as macros: unroll=3 defines K_UNROLL as 3, and match=fwd+g defines
 * K_MATCH_FWD_G. Names in k_ and K_ belong to one variant and are static. */
#ifndef K_KERNEL_H
#define K_KERNEL_H

#include "accessors.h"
#include "interface.h"

#if defined(K_ISA_AVX512)
#define K_TARGET                                                                                   \
    __attribute__((target("avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,gfni,bmi,bmi2,"        \
                          "popcnt")))
#elif defined(K_ISA_AVX2)
#define K_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))
#elif defined(K_ISA_SSE42)
#define K_TARGET __attribute__((target("sse4.2,popcnt")))
#else
#define K_TARGET
#endif

#define K_INLINE SL_INLINE K_TARGET

/* For a function that the modes share: it compiles once, and its loop has all the registers. */
#if defined(__GNUC__)
#define K_OUTLINE static __attribute__((noinline, unused)) K_TARGET
#else
#define K_OUTLINE static inline
#endif

#if defined(K_WIDTH_32)
typedef uint32_t k_sym;
#elif defined(K_WIDTH_16)
typedef uint16_t k_sym;
#else
typedef uint8_t k_sym;
#endif

#if defined(K_TABLE_CHAR)
typedef uint8_t k_shift;
#define K_SHIFT_MAX ((size_t)UINT8_MAX)
#elif defined(K_TABLE_UNSIGNED)
typedef uint32_t k_shift;
#define K_SHIFT_MAX ((size_t)UINT32_MAX)
#else
typedef int32_t k_shift;
#define K_SHIFT_MAX ((size_t)INT32_MAX)
#endif

/* A shorter shift is always safe, so a narrow table stays right for long patterns. */
K_INLINE k_shift k_clamp(size_t shift) {
    return (k_shift)(shift < K_SHIFT_MAX ? shift : K_SHIFT_MAX);
}

#endif
