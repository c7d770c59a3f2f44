#include "counters/source.h"

#include "counters/count.h"
#include "counters/diagnosis.h"
#include "counters/geometry.h"
#include "counters/machine.h"
#include "counters/prober.h"
#include "counters/probes.h"
#include "system/console.h"
#include "system/paths.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define SELF_TEST_STEPS 100000

/* A file that exists if this valgrind has counted rightly on this machine. */
static char *sim_record(const char *valgrind, const json_t *machine) {
    GStatBuf file = {0};
    g_stat(valgrind, &file);
    g_autofree char *name = g_strdup_printf(
        "self-tests/sim-%s-%s-%llx-%llx", SL_VERSION, sl_json_string_at(machine, "id"),
        (unsigned long long)file.st_ino, (unsigned long long)file.st_ctime);
    return sl_cache_path(name);
}

static bool sim_counts(const json_t *counters, const json_t *machine, int cpu, GError **error) {
    g_autofree char *valgrind = g_find_program_in_path("valgrind");
    if (!valgrind)
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "valgrind is not installed; run `sudo apt install valgrind`");
    g_autofree char *record = sim_record(valgrind, machine);
    if (g_file_test(record, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(json_t) probes =
        json_pack("[{si si}]", "kind", SL_PROBE_LOOP, "steps", SELF_TEST_STEPS);
    g_autoptr(json_t) counts = sl_prober_count(counters, cpu, probes, error);
    if (!counts)
        return false;
    const double counted = sl_count_value(json_array_get(counts, 0), "instructions");
    if (!(fabs(counted / (2 * SELF_TEST_STEPS) - 1) < 0.01))
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "callgrind counted %.0f of %d instructions; reinstall valgrind", counted,
                       2 * SELF_TEST_STEPS);
    g_autofree char *folder = g_path_get_dirname(record);
    if (g_mkdir_with_parents(folder, 0777) == 0)
        g_file_set_contents_full(record, "", 0, G_FILE_SET_CONTENTS_NONE, 0666, NULL);
    return true;
}

static json_t *choose_sim(const sl_counter_request *request, const json_t *machine, int cpu,
                          GError **error) {
    g_autoptr(json_t) counters = sl_geometry_choose(machine, request->l1, request->ll, error);
    if (!counters)
        return NULL;
    json_object_set_new(counters, "source", json_string("sim"));
    return sim_counts(counters, machine, cpu, error) ? g_steal_pointer(&counters) : NULL;
}

json_t *sl_counters_choose(const sl_counter_request *request, int cpu, GError **error) {
    const char *name = request->source ? request->source : "auto";
    g_autoptr(json_t) machine = sl_machine_describe(cpu);
    if (strcmp(name, "clock") == 0 || strcmp(name, "model") == 0)
        return json_pack("{ss}", "source", name);
    if (strcmp(name, "sim") == 0 || request->l1 || request->ll)
        return choose_sim(request, machine, cpu, error);
    if (strcmp(name, "auto") != 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "--counters %s: choose auto, sim, model or clock", name);
        return NULL;
    }
    const sl_pmu_facts facts = sl_pmu_facts_find(machine);
    g_autofree char *diagnosis = sl_pmu_diagnosis(&facts);
    g_autoptr(GError) no_sim = NULL;
    json_t *counters = choose_sim(request, machine, cpu, &no_sim);
    if (counters)
        sl_say("counters: sim (simulated by callgrind), because %s", diagnosis);
    else
        sl_say("counters: clock (time alone), because %s; and for sim, %s", diagnosis,
               no_sim->message);
    return counters ? counters : json_pack("{ss}", "source", "clock");
}
