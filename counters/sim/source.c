#include "counters/sim/source.h"

#include "counters/count.h"
#include "counters/probes/prober.h"
#include "counters/sim/geometry.h"
#include "counters/sim/sim.h"
#include "system/disk/paths.h"

#include <dlfcn.h>
#include <glib/gstdio.h>
#include <gnu/lib-names.h>
#include <string.h>

static const char *const simulated[] = {"instructions", "branches",  "branch_misses", "loads",
                                        "l1d_misses",   "l2_misses", "llc_misses",    NULL};

/* A file that exists if this valgrind has counted rightly on this machine. */
static char *passed_record(const char *valgrind, const json_t *machine) {
    GStatBuf file = {0};
    g_stat(valgrind, &file);
    g_autofree char *name = g_strdup_printf(
        "self-tests/sim-%s-%s-%llx-%llx", SL_VERSION, sl_json_string_at(machine, "id"),
        (unsigned long long)file.st_ino, (unsigned long long)file.st_ctime);
    return sl_cache_path(name);
}

static bool callgrind_counts(const json_t *counters, const sl_counter_needs *needs,
                             GError **error) {
    g_autofree char *valgrind = g_find_program_in_path("valgrind");
    if (!valgrind)
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "valgrind is not installed; run `sudo apt install valgrind`");
    g_autofree char *record = passed_record(valgrind, needs->machine);
    if (g_file_test(record, G_FILE_TEST_EXISTS))
        return true;
    if (!sl_prober_counts_a_loop(&sl_sim_source, counters, needs->cpu, error))
        return false;
    g_autofree char *folder = g_path_get_dirname(record);
    if (g_mkdir_with_parents(folder, 0777) == 0)
        g_file_set_contents_full(record, "", 0, G_FILE_SET_CONTENTS_NONE, 0666, NULL);
    return true;
}

static json_t *setting(const sl_counter_needs *needs, GError **error) {
    json_t *counters = sl_geometry_choose_three(needs->machine, needs->simulation.caches, error);
    if (!counters)
        return NULL;
    json_object_set_new(counters, "source", json_string(sl_sim_source.name));
    /* An L2 is of no consequence unless its misses are counted. */
    if (g_strv_contains(needs->events, "l2_misses") || needs->simulation.caches[1])
        json_object_set_new(counters, "count_l2", json_true());
    return counters;
}

static json_t *self_test(const sl_counter_source *self, const sl_counter_needs *needs,
                         GError **error) {
    (void)self;
    g_autoptr(json_t) counters =
        sl_simulates_events(simulated, needs, error) ? setting(needs, error) : NULL;
    return counters && callgrind_counts(counters, needs, error) ? g_steal_pointer(&counters) : NULL;
}

static void absent(const json_t *counters, const char *reason, json_t *counts) {
    static const char lacking[] = "not simulated; it needs hardware counters";
    sl_count_absent(counts, "cycles", lacking);
    for (const char *const *metric = simulated; *metric; metric++)
        sl_count_absent(counts, *metric, reason);
    sl_count_absent(counts, "dtlb_misses", lacking);
    if (!json_object_get(counters, "l2"))
        sl_count_absent(counts, "l2_misses", "this CPU shows no L2 before its last level");
    else if (!json_is_true(json_object_get(counters, "count_l2")))
        sl_count_absent(counts, "l2_misses",
                        "the simulator has two levels; --events l2_misses adds a run for the L2");
}

/* valgrind hides these from code that asks the CPU what it has. NULL if this CPU has none. */
static const char *hidden_instructions(const json_t *machine) {
    const json_t *features = json_object_get(machine, "features");
    for (size_t i = 0; i < json_array_size(features); i++) {
        const char *feature = json_string_value(json_array_get(features, i));
        if (strcmp(feature, "avx512f") == 0 || strcmp(feature, "sve") == 0)
            return *feature == 'a' ? "AVX-512" : "SVE";
    }
    return NULL;
}

static bool calls_any(const sl_code_facts *code, bool (*kind)(const char *function)) {
    for (const char *const *call = code->calls; call && *call; call++)
        if (kind(*call))
            return true;
    return false;
}

/* glibc chooses among several forms of these. */
static bool is_string_routine(const char *function) {
    return g_regex_match_simple("^(__)?(raw|w)?(mem|str|bcmp)", function, 0, 0);
}

/* Neither the C library's nor the C++ runtime's. */
static bool is_foreign(const char *function) {
    static void *libc;
    libc = libc ? libc : dlopen(LIBC_SO, RTLD_LAZY | RTLD_NOLOAD);
    return *function != '_' && !(libc && dlsym(libc, function));
}

static char *cannot_count(const sl_code_facts *code, const json_t *machine) {
    const char *hidden = hidden_instructions(machine);
    if (code->uses_avx512 && code->avx512_by_axis)
        return g_strdup_printf("valgrind cannot run AVX-512; %s:isa=avx2 can be simulated",
                               code->kernel);
    if (hidden && code->uses_avx512)
        return g_strconcat("valgrind cannot run the AVX-512 in this code; ",
                           code->base_march ? "a kernel with isa=avx2" : "--march base",
                           " can be simulated", NULL);
    if (hidden && code->outside && calls_any(code, is_foreign))
        return g_strdup_printf("it calls a library that may choose %s, which valgrind cannot run",
                               hidden);
    return NULL;
}

/* glibc chooses its form by the make of the CPU, and valgrind always claims to be Intel's. */
static bool is_strstr(const char *function) {
    return strcmp(function, "strstr") == 0;
}

static char *caveat(const sl_code_facts *code, const json_t *machine) {
    const char *hidden = hidden_instructions(machine);
    if (hidden && calls_any(code, is_string_routine))
        return g_strdup_printf(
            "the C library's string routines ran in their form for a CPU without %s", hidden);
    if (calls_any(code, is_strstr) &&
        g_strcmp0(sl_json_string_at(machine, "vendor"), "AuthenticAMD") == 0)
        return g_strdup("the C library's strstr ran in its form for an Intel CPU");
    return NULL;
}

static json_t *count(const json_t *counters, void *opened, const sl_work *work, json_t *details,
                     GError **error) {
    (void)opened, (void)details;
    return sl_sim_count(counters, work, error);
}

static void evict(const void *start, size_t bytes) {
    sl_sim_evict((sl_range){start, bytes});
}

const sl_counter_source sl_sim_source = {.name = "sim",
                                         .phrase = "simulated by callgrind",
                                         .subject = SL_COUNTS_TIMED_CODE,
                                         .slow = true,
                                         .automatic = true,
                                         .flags = SL_FLAG_EVENTS | SL_FLAG_CACHES | SL_FLAG_L2,
                                         .chosen_by = SL_FLAG_CACHES,
                                         .kind = SL_SIMULATED,
                                         .settings_at_once = 1,
                                         .self_test = self_test,
                                         .setting = setting,
                                         .absent = absent,
                                         .cannot_count = cannot_count,
                                         .caveat = caveat,
                                         .wrap_command = sl_sim_command,
                                         .count = count,
                                         .evict = evict};
