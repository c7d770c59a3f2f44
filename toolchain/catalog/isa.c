#include "toolchain/catalog/isa.h"

#include <string.h>

static bool always(void) {
    return true;
}

#if defined(__x86_64__)
#define ON_X86(test) test

static bool has_sse42(void) {
    return __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
}

static bool has_avx2(void) {
    return has_sse42() && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2");
}

static bool has_avx512(void) {
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
           __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("gfni");
}
#else
#define ON_X86(test) NULL
#endif

#if defined(__aarch64__)
#define ON_ARM(test) test
#else
#define ON_ARM(test) NULL
#endif

/* toolchain/cmake/Kernels.cmake reads the first three columns. */
const sl_isa sl_isas[] = {
    {"avx512", "x86_64", true, 'z', .title = "AVX-512", .stand_in = "avx2",
     .cpu_has = ON_X86(has_avx512)},
    {"avx2", "x86_64", true, 'y', .title = "AVX2", .valgrind_runs = true,
     .cpu_has = ON_X86(has_avx2)},
    {"sse42", "x86_64", false, 'w', .title = "SSE4.2", .valgrind_runs = true,
     .cpu_has = ON_X86(has_sse42)},
    {"sse2", "x86_64", true, 'x', .title = "SSE2", .is_base = true, .valgrind_runs = true,
     .cpu_has = ON_X86(always)},
    {"neon", "aarch64", true, 'n', .title = "NEON", .is_base = true, .valgrind_runs = true,
     .cpu_has = ON_ARM(always)},
    {"portable", "any", true, 'p', .title = "plain C", .is_base = true, .valgrind_runs = true,
     .cpu_has = always},
};
const size_t sl_isa_count = sizeof sl_isas / sizeof *sl_isas;
_Static_assert(sizeof sl_isas <= SL_MOST_ISAS * sizeof *sl_isas, "raise SL_MOST_ISAS");

const sl_isa *sl_isa_named(const char *name) {
    for (size_t i = 0; name && i < sl_isa_count; i++)
        if (strcmp(sl_isas[i].name, name) == 0)
            return &sl_isas[i];
    return NULL;
}

const sl_isa *sl_parse_isa(const char *name, GError **error) {
    const sl_isa *named = sl_isa_named(name);
    if (named && named->has_layer)
        return named;
    g_autoptr(GString) names = g_string_new("");
    for (size_t i = 0; i < sl_isa_count; i++)
        if (sl_isas[i].has_layer)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", sl_isas[i].name);
    sl_fail(error, SL_EXIT_BAD_INPUT, "--isa: '%s' is not %s or all", name, names->str);
    return NULL;
}

const sl_isa *sl_widest_isa(void) {
    const sl_isa *isa = sl_isas;
    while (!isa->has_layer || !sl_cpu_runs(isa->name))
        isa++;
    return isa;
}

size_t sl_isa_rank(const char *name) {
    const sl_isa *isa = sl_isa_named(name);
    return isa ? (size_t)(isa - sl_isas) : sl_isa_count - 1;
}

bool sl_isa_includes(const sl_isa *wider, const sl_isa *narrower) {
    return strcmp(narrower->architecture, "any") == 0 ||
           (strcmp(narrower->architecture, wider->architecture) == 0 && wider <= narrower);
}

bool sl_cpu_runs(const char *name) {
    const sl_isa *isa = sl_isa_named(name);
    return isa && isa->cpu_has && isa->cpu_has();
}
