#include "counters/traced/source.h"

#include "counters/count.h"
#include "counters/probes/prober.h"
#include "counters/traced/count.h"
#include "counters/tracer/tracer.h"

static const char *const exact_metrics[] = {"instructions", "loads", "stores", "branches", NULL};

static const char *const metrics[] = {"modelled_cycles",
                                      "instructions",
                                      "branches",
                                      "branch_misses",
                                      SL_REPLAYED_METRIC,
                                      "loads",
                                      "stores",
                                      "l1d_misses",
                                      "l1d_demand_misses",
                                      "l2_misses",
                                      "llc_misses",
                                      "dtlb_misses",
                                      "page_walks",
                                      NULL};

static json_t *setting(const sl_counter_needs *needs, GError **error) {
    if (!sl_tracer_lack())
        return sl_traced_settings_choose(needs, error);
    sl_fail(error, SL_EXIT_UNAVAILABLE, "%s", sl_tracer_lack());
    return NULL;
}

json_t *sl_traced_setting(const sl_simulation_request *asked, const json_t *machine, int cpu,
                          GError **error) {
    return setting(&(sl_counter_needs){.cpu = cpu, .machine = machine, .simulation = *asked},
                   error);
}

static json_t *self_test(const sl_counter_source *self, const sl_counter_needs *needs,
                         GError **error) {
    g_autoptr(json_t) counters =
        sl_simulates_events(metrics, needs, error) ? setting(needs, error) : NULL;
    return counters && sl_prober_counts_a_loop(self, counters, needs->cpu, error) &&
                   (!g_strv_contains(needs->events, SL_REPLAYED_METRIC) ||
                    sl_traced_settings_add_replay(counters, needs->cpu, error))
               ? g_steal_pointer(&counters)
               : NULL;
}

static void absent(const json_t *counters, const char *reason, json_t *counts) {
    sl_traced_settings settings;
    sl_count_absent(counts, "cycles", "they need hardware counters; see modelled_cycles");
    for (const char *const *metric = metrics; *metric; metric++)
        sl_count_absent(counts, *metric, reason);
    if (!sl_traced_settings_read(counters, &settings, NULL))
        return;
    if (settings.no_core)
        sl_count_absent(counts, "modelled_cycles", settings.no_core);
    if (settings.core.predicts_branches.value == 0)
        sl_count_absent(counts, "branch_misses", "the modelled core has no branch predictor");
    if (!settings.replay)
        sl_count_absent(counts, SL_REPLAYED_METRIC,
                        "a replay takes time of its own; ask with --events " SL_REPLAYED_METRIC);
    if (settings.memory.caches[SL_FROM_L2].bytes == 0)
        sl_count_absent(counts, "l2_misses", "no L2 is simulated; --l2 adds one");
}

static bool replays(const json_t *counters) {
    sl_traced_settings settings;
    return sl_traced_settings_read(counters, &settings, NULL) && settings.replay;
}

static json_t *count(const json_t *counters, void *opened, const sl_work *work, json_t *details,
                     GError **error) {
    (void)opened;
    const json_t *others = json_object_get(counters, SL_OTHER_SETTINGS);
    const size_t total = 1 + json_array_size(others);
    g_autofree sl_traced_settings *settings = g_new(sl_traced_settings, total);
    for (size_t i = 0; i < total; i++)
        if (!sl_traced_settings_read(i == 0 ? counters : json_array_get(others, i - 1),
                                     &settings[i], error))
            return NULL;
    return sl_traced_count(settings, total, work, details, error);
}

const sl_counter_source sl_traced_source = {
    .name = "traced",
    .phrase = "exact instructions, with simulated caches, predictor and core",
    .subject = SL_COUNTS_TIMED_CODE,
    .slow = true,
    .automatic = true,
    .flags = SL_FLAG_EVENTS | SL_FLAG_CACHES | SL_FLAG_L2 | SL_FLAG_CORE,
    .chosen_by = SL_FLAG_L2 | SL_FLAG_CORE,
    .kind = SL_SIMULATED,
    .exact_metrics = exact_metrics,
    .settings_at_once = 32, /* each has some 10 MB of simulated caches */
    .self_test = self_test,
    .setting = setting,
    .absent = absent,
    .times = replays,
    .count = count};
