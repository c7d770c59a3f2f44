/* Which instruction sets are compiled in. The front picks the best that the CPU runs.
 *
 * Defining one of SL_FORCE_AVX512, SL_FORCE_AVX2, SL_FORCE_SSE2, SL_FORCE_NEON and
 * SL_FORCE_PORTABLE compiles that one alone, and uses it without asking the CPU. */
#ifndef SL_ISA_H
#define SL_ISA_H

#if defined(__GNUC__) && defined(__x86_64__) && defined(__SSE2__)
#define SL_ON_X86 1
#elif defined(__GNUC__) && defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__)
#define SL_ON_ARM 1
#endif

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

#endif
