#include "counters/machine/loops.h"

#include <time.h>

enum { LINE_BYTES = 64 };

/* Keeps a value in a register and hides it: some cores fold the addition of a constant away. */
#define OPAQUE(value) __asm__ volatile("" : "+r"(value))

#define DEFINE_CHAIN(name, operation)                                                              \
    __attribute__((aligned(64))) void name(size_t steps) {                                         \
        uint64_t result = 1, operand = 3;                                                          \
        OPAQUE(operand);                                                                           \
        for (size_t i = 0; i < steps; i += 8) {                                                    \
            _Pragma("GCC unroll 8") for (int j = 0; j < 8; j++) {                                  \
                result = result operation operand;                                                 \
                OPAQUE(result);                                                                    \
            }                                                                                      \
        }                                                                                          \
    }

DEFINE_CHAIN(sl_add_chain, +)
DEFINE_CHAIN(sl_multiply_chain, *)

/* Eight to a cache line, so that the loop also needs nearly every cycle of fetch. A sibling that
 * dispatches little still takes half of those, and shorter NOPs would not feel it. */
#if defined(__x86_64__)
#define NOP ".byte 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0"
#define NEXT_LAP "dec %0; jnz 1b"
#else
#define NOP "nop"
#define NEXT_LAP "subs %0, %0, 1; b.ne 1b"
#endif

void sl_nop_laps(size_t laps) {
    __asm__ volatile(".p2align 6; 1: .rept %c1; " NOP "; .endr; " NEXT_LAP
                     : "+r"(laps)
                     : "i"(SL_NOP_LAP_SLOTS - 2)
                     : "cc");
}

/* ORs whole blocks together with vectors of one width. */
#define DEFINE_LOADS(name, attributes, vector_bytes)                                               \
    __attribute__((noinline, attributes)) static void name(const uint8_t *at, size_t blocks) {     \
        typedef uint64_t vector __attribute__((vector_size(vector_bytes), may_alias));             \
        vector sums[4] = {{0}};                                                                    \
        for (const vector *next = (const vector *)at,                                              \
                          *end = (const vector *)(at + blocks * SL_BLOCK_BYTES);                   \
             next < end; next += 4) {                                                              \
            sums[0] |= next[0];                                                                    \
            sums[1] |= next[1];                                                                    \
            sums[2] |= next[2];                                                                    \
            sums[3] |= next[3];                                                                    \
        }                                                                                          \
        const volatile vector all = sums[0] | sums[1] | sums[2] | sums[3];                         \
        (void)all;                                                                                 \
    }

DEFINE_LOADS(load_16, unused, 16)
#if defined(__x86_64__)
DEFINE_LOADS(load_32, target("avx2"), 32)
DEFINE_LOADS(load_64, target("avx512f"), 64)
#endif

void sl_load_blocks(const uint8_t *at, size_t blocks) {
#if defined(__x86_64__)
    (__builtin_cpu_supports("avx512f") ? load_64
     : __builtin_cpu_supports("avx2")  ? load_32
                                       : load_16)(at, blocks);
#else
    load_16(at, blocks);
#endif
}

#if defined(__x86_64__)
#define FLUSH_LINE "clflush (%0)"
#define AWAIT_FLUSHES "mfence; lfence"
#define AWAIT_INSTRUCTIONS "lfence"
#elif defined(__aarch64__)
#define FLUSH_LINE "dc civac, %0"
#define AWAIT_FLUSHES "dsb sy; isb"
#define AWAIT_INSTRUCTIONS "isb"
#else
#error "cold caches need this architecture's instruction for flushing a line"
#endif

void sl_flush(uintptr_t start, size_t bytes) {
    for (uintptr_t line = start & ~(uintptr_t)(LINE_BYTES - 1); bytes && line < start + bytes;
         line += LINE_BYTES)
        __asm__ volatile(FLUSH_LINE : : "r"(line) : "memory");
}

void sl_await_flushes(void) {
    __asm__ volatile(AWAIT_FLUSHES : : : "memory");
}

void sl_await_instructions(void) {
    __asm__ volatile(AWAIT_INSTRUCTIONS : : : "memory");
}

int64_t sl_clock_ns(void) {
    struct timespec now;
    sl_await_instructions();
    clock_gettime(CLOCK_MONOTONIC, &now);
    sl_await_instructions();
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}
