#include "counters/hardware/source.h"

#include "counters/count.h"
#include "counters/hardware/diagnosis.h"
#include "counters/hardware/events.h"
#include "counters/hardware/meter.h"
#include "counters/probes/prober.h"

#include <errno.h>

static json_t *schedule(const sl_counter_source *self, const sl_counter_needs *needs,
                        GError **error) {
    const char *group = needs->request->group ? needs->request->group : "BRANCH";
    json_t *events = json_array();
    for (const char *const *event = needs->events; *event; event++)
        json_array_append_new(events, json_string(*event));
    g_autoptr(json_t) asked = json_pack(
        "{ss sO so so*}", "source", self->name, "vendor", json_object_get(needs->machine, "vendor"),
        "events", events, "group", self == &sl_likwid_source ? sl_json_text(group) : NULL);
    if (self == &sl_papi_source && g_getenv("LIBPFM_FORCE_PMU"))
        json_object_set_new(asked, "forced_pmu", sl_json_text(g_getenv("LIBPFM_FORCE_PMU")));
    json_t *counters = sl_prober_schedule(self, asked, needs->cpu, error);
    const char *nearest = sl_nearest_pmu(needs->machine);
    if (counters || !nearest || !sl_is_unknown_cpu((*error)->message))
        return counters;
    g_clear_error(error);
    json_object_set_new(asked, "forced_pmu", json_string(nearest));
    return sl_prober_schedule(self, asked, needs->cpu, error);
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

static json_t *self_test(const sl_counter_source *self, const sl_counter_needs *needs,
                         GError **error) {
    const sl_pmu_facts facts = sl_pmu_facts_find(needs->machine);
    g_autoptr(GError) failure = NULL;
    /* likwid goes round the kernel, so only its own failure rules it out. */
    json_t *counters =
        facts.refusal == 0 || self == &sl_likwid_source ? schedule(self, needs, &failure) : NULL;
    if (failure && sl_error_status(failure) == SL_EXIT_BAD_INPUT)
        g_propagate_error(error, g_steal_pointer(&failure));
    else if (!counters)
        diagnose(&facts, failure ? failure->message : NULL, error);
    return counters;
}

static char *remark(const json_t *counters) {
    const char *forced = sl_json_string_at(counters, "forced_pmu");
    return forced ? g_strconcat("with the events of ", forced, NULL) : NULL;
}

static void absent(const json_t *counters, const char *reason, json_t *counts) {
    size_t i = 0, j = 0;
    const char *metric = NULL;
    json_t *pass = NULL, *event = NULL, *why = NULL;
    json_array_foreach(json_object_get(counters, "passes"), i, pass) {
        json_array_foreach(pass, j, event) {
            if ((metric = sl_json_string_at(event, "metric")))
                sl_count_absent(counts, metric, reason);
        }
    }
    json_object_foreach(json_object_get(counters, "absent"), metric, why) {
        sl_count_absent(counts, metric, json_string_value(why));
    }
}

static void *open_meter(const json_t *counters, int cpu, GError **error) {
    return sl_meter_new(counters, cpu, error);
}

static void close_meter(void *meter) {
    sl_meter_free(meter);
}

static json_t *count(const json_t *counters, void *meter, const sl_work *work, json_t *details,
                     GError **error) {
    (void)counters, (void)error;
    return sl_meter_count(meter, work, details);
}

#define READS_A_PMU                                                                                \
    .phrase = "hardware", .subject = SL_COUNTS_TIMED_CODE, .hardware = true, .kind = SL_MEASURED,  \
    .self_test = self_test, .remark = remark, .absent = absent, .open = open_meter,                \
    .close = close_meter, .count = count

const sl_counter_source sl_papi_source = {
    .name = "papi", .automatic = true, .flags = SL_FLAG_EVENTS, READS_A_PMU};
const sl_counter_source sl_perf_source = {
    .name = "perf", .automatic = true, .flags = SL_FLAG_EVENTS, READS_A_PMU};
const sl_counter_source sl_likwid_source = {
    .name = "likwid", .flags = SL_FLAG_GROUP, .chosen_by = SL_FLAG_GROUP, READS_A_PMU};
