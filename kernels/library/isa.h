/* Which instruction sets are compiled in. The front picks the best that the CPU runs. */
#ifndef SL_ISA_H
#define SL_ISA_H

#include "interface.h"

#if defined(__GNUC__) && defined(__x86_64__) && defined(__SSE2__)
#define SL_ON_X86 1
#elif defined(__GNUC__) && defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__)
#define SL_ON_ARM 1
#endif

/* The compiler's run-time library reads the CPU's features as the program starts. Before that it
 * reports none. */
#define SL_LACKS(feature) __builtin_expect(!__builtin_cpu_supports(feature), 0)
#define SL_LACKS_AVX2 (SL_LACKS("avx2") || SL_LACKS("bmi") || SL_LACKS("bmi2"))
#if defined(__SANITIZE_ADDRESS__) && !defined(__clang__)
#define SL_LACKS_AVX512 1 /* gcc 14.2's AddressSanitizer misaligns its vectors, and crashes */
#else
#define SL_LACKS_AVX512                                                                            \
    (SL_LACKS_AVX2 || SL_LACKS("avx512bw") || SL_LACKS("avx512vl") || SL_LACKS("avx512vbmi") ||    \
     SL_LACKS("avx512vbmi2") || SL_LACKS("gfni"))
#endif

#ifndef SL_ONLY_ONE_ISA /* such an export has its own test */

/* Defining one of SL_FORCE_AVX512, SL_FORCE_AVX2, SL_FORCE_SSE2, SL_FORCE_NEON and
 * SL_FORCE_PORTABLE compiles that one alone, and uses it without asking the CPU. */
#if defined(SL_FORCE_AVX512) && defined(SL_ON_X86)
#define SL_WITH_AVX512 1
#elif defined(SL_FORCE_AVX2) && defined(SL_ON_X86)
#define SL_WITH_AVX2 1
#elif defined(SL_FORCE_SSE2) && defined(SL_ON_X86)
#define SL_WITH_SSE2 1
#elif defined(SL_FORCE_NEON) && defined(SL_ON_ARM)
#define SL_WITH_NEON 1
#elif defined(SL_FORCE_PORTABLE)
#define SL_WITH_PORTABLE 1
#elif defined(SL_FORCE_AVX512) || defined(SL_FORCE_AVX2) || defined(SL_FORCE_SSE2) ||              \
    defined(SL_FORCE_NEON)
#error "this compiler or architecture lacks the instruction set that SL_FORCE_* names"
#elif defined(SL_ON_X86)
#define SL_WITH_AVX512 1
#define SL_WITH_AVX2 1
#define SL_WITH_SSE2 1
#elif defined(SL_ON_ARM)
#define SL_WITH_NEON 1
#else
#define SL_WITH_PORTABLE 1
#endif

#ifdef SL_ONLY_BELOW_AVX512
/* This file was tuned without AVX-512, and runs as it was tuned. */
#ifdef SL_WITH_AVX512
#undef SL_WITH_AVX512
#define SL_WITH_AVX2 1
#endif
#endif

/* SL_ON_THIS_CPU(use, name) is use(name_avx2), or the like for the best set that the CPU runs. */
#if defined(SL_WITH_AVX512) && defined(SL_WITH_AVX2)
#define SL_ON_THIS_CPU(use, name)                                                                  \
    (SL_LACKS_AVX2 ? use(name##_sse2) : SL_LACKS_AVX512 ? use(name##_avx2) : use(name##_avx512))
#elif defined(SL_WITH_AVX2) && defined(SL_WITH_SSE2)
#define SL_ON_THIS_CPU(use, name) (SL_LACKS_AVX2 ? use(name##_sse2) : use(name##_avx2))
#elif defined(SL_WITH_AVX512)
#define SL_ON_THIS_CPU(use, name) use(name##_avx512)
#elif defined(SL_WITH_AVX2)
#define SL_ON_THIS_CPU(use, name) use(name##_avx2)
#elif defined(SL_WITH_SSE2)
#define SL_ON_THIS_CPU(use, name) use(name##_sse2)
#elif defined(SL_WITH_NEON)
#define SL_ON_THIS_CPU(use, name) use(name##_neon)
#else
#define SL_ON_THIS_CPU(use, name) use(name##_portable)
#endif

#endif

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_HWADDRESS__) || defined(__SANITIZE_THREAD__)
#define SL_SANITIZED 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(hwaddress_sanitizer) ||                      \
    __has_feature(memory_sanitizer) || __has_feature(thread_sanitizer)
#define SL_SANITIZED 1
#endif
#endif

/* Forced inlining would only make such builds slow to compile, and their frames huge. */
#if defined(__GNUC__) && (defined(SL_SANITIZED) || !defined(__OPTIMIZE__))
#undef SL_INLINE
#define SL_INLINE static inline __attribute__((unused))
#endif

/* As libc does, a search in a C string may read past the NUL, within its page. Not in plain C, not
 * under a sanitizer or with tagged memory, and not if SL_NO_OVERREAD is defined. */
#if defined(SL_WITH_PORTABLE) || defined(SL_NO_OVERREAD) || defined(SL_SANITIZED) ||               \
    defined(__ARM_FEATURE_MEMORY_TAGGING)
#define SL_MAY_OVERREAD 0
#else
#define SL_MAY_OVERREAD 1
#endif

#endif
