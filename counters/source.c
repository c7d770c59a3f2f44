#include "counters/source.h"

#include "counters/count.h"
#include "counters/hardware/diagnosis.h"
#include "counters/hardware/events.h"
#include "counters/machine/machine.h"
#include "counters/probes/prober.h"
#include "counters/probes/probes.h"
#include "counters/sim/geometry.h"
#include "system/console.h"
#include "system/disk/paths.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define SELF_TEST_STEPS 100000

const char *const sl_counter_sources[] = {"papi",  "perf",  "likwid",   "sim",
                                          "model", "clock", "estimate", NULL};

bool sl_is_hardware(const char *source) {
    return g_strv_contains((const char *[]){"papi", "perf", "likwid", NULL}, source);
}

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

typedef struct {
    const sl_counter_request *request;
    int cpu;
    json_t *machine;
    json_t *events; /* the names of --events, without repeats */
} setting;

static void clear_setting(setting *here) {
    json_decref(here->machine);
    json_decref(here->events);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(setting, clear_setting)

static bool is(const char *name, const char *other) {
    return g_strcmp0(name, other) == 0;
}

static const char *event_at(const setting *here, size_t index) {
    return json_string_value(json_array_get(here->events, index));
}

/* The first of --events that the simulator lacks, or NULL. */
static const char *beyond_sim(const setting *here) {
    for (size_t i = 0; event_at(here, i); i++)
        if (!sl_events_of(event_at(here, i)) || is(event_at(here, i), "cycles") ||
            is(event_at(here, i), "dtlb_misses"))
            return event_at(here, i);
    return NULL;
}

static json_t *test_sim(const setting *here, GError **error) {
    if (beyond_sim(here)) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is not simulated; it needs hardware counters",
                beyond_sim(here));
        return NULL;
    }
    g_autoptr(json_t) counters =
        sl_geometry_choose(here->machine, here->request->l1, here->request->ll, error);
    if (!counters)
        return NULL;
    json_object_set_new(counters, "source", json_string("sim"));
    for (size_t i = 0; event_at(here, i); i++)
        if (is(event_at(here, i), "l2_misses"))
            json_object_set_new(counters, "count_l2", json_true());
    return sim_counts(counters, here->machine, here->cpu, error) ? g_steal_pointer(&counters)
                                                                 : NULL;
}

static json_t *plan_hardware(const char *name, const setting *here, GError **error) {
    const char *group = here->request->group ? here->request->group : "BRANCH";
    g_autoptr(json_t) asked = json_pack(
        "{ss sO sO so*}", "source", name, "vendor", json_object_get(here->machine, "vendor"),
        "events", here->events, "group", is(name, "likwid") ? sl_json_text(group) : NULL);
    if (is(name, "papi") && g_getenv("LIBPFM_FORCE_PMU"))
        json_object_set_new(asked, "forced_pmu", sl_json_text(g_getenv("LIBPFM_FORCE_PMU")));
    json_t *counters = sl_prober_schedule(asked, here->cpu, error);
    const char *nearest = sl_nearest_pmu(here->machine);
    if (counters || !nearest || !sl_is_unknown_cpu((*error)->message))
        return counters;
    g_clear_error(error);
    json_object_set_new(asked, "forced_pmu", json_string(nearest));
    return sl_prober_schedule(asked, here->cpu, error);
}

static void diagnose(const sl_pmu_facts *facts, const char *finding, GError **error) {
    /* With no PMU at all, the remedy for a finding would not be enough. */
    const bool refused = !finding || facts->refusal == ENOENT;
    g_autofree char *diagnosis =
        refused ? sl_pmu_diagnosis(facts) : sl_self_test_diagnosis(facts, finding);
    if (refused && finding)
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s. Besides, %s", diagnosis, finding);
    else
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s", diagnosis);
}

static json_t *test_hardware(const char *name, const setting *here, GError **error) {
    const sl_pmu_facts facts = sl_pmu_facts_find(here->machine);
    g_autoptr(GError) failure = NULL;
    /* likwid goes round the kernel, so only its own failure rules it out. */
    json_t *counters =
        facts.refusal == 0 || is(name, "likwid") ? plan_hardware(name, here, &failure) : NULL;
    if (failure && sl_error_status(failure) == SL_EXIT_BAD_INPUT)
        g_propagate_error(error, g_steal_pointer(&failure));
    else if (!counters)
        diagnose(&facts, failure ? failure->message : NULL, error);
    return counters;
}

static json_t *test_source(const char *name, const setting *here, GError **error) {
    if (is(name, "sim"))
        return test_sim(here, error);
    if (sl_is_hardware(name))
        return test_hardware(name, here, error);
    return json_pack("{ss}", "source", name);
}

static json_t *announce_hardware(json_t *counters, const GError *no_papi) {
    const char *forced = sl_json_string_at(counters, "forced_pmu");
    if (no_papi)
        sl_say("counters: perf (hardware), because %s", no_papi->message);
    else
        sl_say("counters: papi (hardware%s%s)", forced ? ", with the events of " : "",
               forced ? forced : "");
    return counters;
}

static json_t *choose_first_working(const setting *here, GError **error) {
    g_autoptr(GError) no_papi = NULL, no_perf = NULL, no_sim = NULL;
    json_t *counters = test_hardware("papi", here, &no_papi);
    if (counters || (counters = test_hardware("perf", here, &no_perf)))
        return announce_hardware(counters, no_papi);
    const GError *cause = sl_error_status(no_papi) == SL_EXIT_BAD_INPUT ? no_papi : no_perf;
    if ((counters = test_sim(here, &no_sim))) {
        sl_say("counters: sim (simulated by callgrind), because %s", cause->message);
        return counters;
    }
    if (event_at(here, 0)) {
        sl_fail(error, sl_error_status(cause), "--events %s: %s", here->request->events,
                cause->message);
        return NULL;
    }
    sl_say("counters: clock (time alone), because %s. For sim: %s", cause->message,
           no_sim->message);
    return json_pack("{ss}", "source", "clock");
}

/* The flags of one source choose it. */
static const char *source_name(const sl_counter_request *request) {
    if (request->source && !is(request->source, "auto"))
        return request->source;
    return request->l1 || request->ll ? "sim" : request->group ? "likwid" : "auto";
}

static bool check_flags(const char *name, const sl_counter_request *request, GError **error) {
    if (!is(name, "auto") && !g_strv_contains(sl_counter_sources, name))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--counters %s: choose auto, papi, perf, likwid, sim, model, clock or "
                       "estimate",
                       name);
    if ((request->l1 || request->ll) && !is(name, "sim"))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--l1 and --ll are for --counters sim, not %s",
                       name);
    if (request->group && !is(name, "likwid"))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--group is for --counters likwid, not %s", name);
    if (request->events &&
        !g_strv_contains((const char *[]){"auto", "papi", "perf", "sim", NULL}, name))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--events is for --counters papi, perf or sim, not %s", name);
    if (request->events && !g_regex_match_simple("^[!-+\\--~]+(,[!-+\\--~]+)*$", request->events,
                                                 G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--events '%s' is not a list of event names",
                       request->events);
    return true;
}

static json_t *distinct_names(const char *list) {
    g_auto(GStrv) names = g_strsplit(list ? list : "", ",", -1);
    json_t *distinct = json_array();
    for (char **name = names; *name; name++)
        if (!g_strv_contains((const char *const *)name + 1, *name))
            json_array_append_new(distinct, json_string(*name));
    return distinct;
}

json_t *sl_counters_test(const sl_counter_request *request, int cpu, GError **error) {
    const char *name = source_name(request);
    if (!check_flags(name, request, error))
        return NULL;
    g_auto(setting)
        here = {request, cpu, sl_machine_describe(cpu), distinct_names(request->events)};
    return is(name, "auto") ? choose_first_working(&here, error) : test_source(name, &here, error);
}

json_t *sl_counters_choose(const sl_counter_request *request, int cpu, GError **error) {
    g_autoptr(GError) failure = NULL;
    json_t *counters = sl_counters_test(request, cpu, &failure);
    if (failure && sl_error_status(failure) == SL_EXIT_UNAVAILABLE &&
        !is(source_name(request), "auto"))
        g_prefix_error(&failure, "--counters %s: ", source_name(request));
    if (failure)
        g_propagate_error(error, g_steal_pointer(&failure));
    return counters;
}
