#include "toolchain/catalog/isa.h"

#include <string.h>

bool sl_cpu_runs(const char *isa) {
#if defined(__x86_64__)
    const bool sse42 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
    const bool avx2 = sse42 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                      __builtin_cpu_supports("bmi2");
    if (strcmp(isa, "avx512") == 0)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
               __builtin_cpu_supports("gfni");
    if (strcmp(isa, "avx2") == 0)
        return avx2;
    if (strcmp(isa, "sse42") == 0)
        return sse42;
    if (strcmp(isa, "sse2") == 0)
        return true;
#elif defined(__aarch64__)
    if (strcmp(isa, "neon") == 0)
        return true;
#endif
    return strcmp(isa, "portable") == 0;
}
