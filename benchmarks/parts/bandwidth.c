#include "bandwidth.h"

#include "toolchain/catalog/catalog.h"
#include "toolchain/catalog/isa.h"

/* A macro, since the width of the type and the function's target differ. */
#define DEFINE_LOOP(name, bytes, attributes)                                                       \
    attributes static size_t name##_count(const void *tables, const void *pattern, size_t m,       \
                                          const void *text, size_t n) {                            \
        (void)tables, (void)pattern, (void)m;                                                      \
        typedef uint64_t vector __attribute__((vector_size(bytes), may_alias));                    \
        const size_t gap = (0 - (uintptr_t)text) % (bytes);                                        \
        const vector *at = (const vector *)((const char *)text + gap);                             \
        vector a = {0}, b = a, c = a, d = a;                                                       \
        for (size_t fours = (n - gap) / (bytes) / 4; fours > 0; fours--, at += 4)                  \
            a |= at[0], b |= at[1], c |= at[2], d |= at[3];                                        \
        a |= b | c | d;                                                                            \
        size_t all = 0;                                                                            \
        for (size_t i = 0; i < (bytes) / sizeof(uint64_t); i++)                                    \
            all |= a[i];                                                                           \
        return all;                                                                                \
    }                                                                                              \
    static const sl_kernel name = {.reference = #bytes "-byte loads", .count = name##_count}

DEFINE_LOOP(narrow, 16, );
#ifdef __x86_64__
DEFINE_LOOP(avx2, 32, __attribute__((target("avx2"))));
DEFINE_LOOP(avx512, 64, __attribute__((target("avx512f"))));
#endif

const sl_kernel *sl_bandwidth_loop(bool at_most_avx2) {
#ifdef __x86_64__
    if (!at_most_avx2 && sl_cpu_runs("avx512"))
        return &avx512;
    if (sl_cpu_runs("avx2"))
        return &avx2;
#endif
    (void)at_most_avx2;
    return &narrow;
}
