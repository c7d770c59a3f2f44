#include "counters/hardware/source.h"

#include "counters/count.h"
#include "counters/hardware/diagnosis.h"
#include "counters/hardware/events.h"
#include "counters/hardware/meter.h"
#include "counters/probes/prober.h"

#include <errno.h>

static json_t *ask_prober(const sl_counter_source *self, const sl_event_schedule *asked, int cpu,
                          GError **error) {
    g_autoptr(json_t) question = sl_event_schedule_to_json(asked);
    return sl_prober_schedule(self, question, cpu, error);
}

static sl_pmu_library library_of(const sl_counter_source *self) {
    return self == &sl_papi_source ? SL_PAPI : self == &sl_perf_source ? SL_PERF : SL_LIKWID;
}

static json_t *schedule(const sl_counter_source *self, const sl_counter_needs *needs,
                        const sl_cpu_model *cpu, GError **error) {
    g_auto(sl_event_schedule) asked = sl_event_schedule_from_json(NULL);
    asked.library = library_of(self);
    asked.vendor = cpu->vendor;
    for (const char *const *event = needs->events; *event; event++)
        g_ptr_array_add(asked.asked, (char *)*event);
    if (asked.library == SL_LIKWID)
        asked.group = needs->request->group ? needs->request->group : "BRANCH";
    if (asked.library == SL_PAPI)
        asked.forced_pmu = g_getenv("LIBPFM_FORCE_PMU");
    json_t *counters = ask_prober(self, &asked, needs->cpu, error);
    if (counters || !sl_is_unknown_cpu((*error)->message) ||
        !(asked.forced_pmu = sl_nearest_pmu(cpu)))
        return counters;
    g_clear_error(error);
    return ask_prober(self, &asked, needs->cpu, error);
}

static void diagnose(const sl_pmu_facts *facts, sl_pmu_library library, const char *finding,
                     GError **error) {
    /* With no PMU at all, the remedy for a finding would not be enough. */
    const bool refused = !finding || facts->refusal == ENOENT;
    g_autofree char *diagnosis =
        refused ? sl_pmu_diagnosis(facts) : sl_self_test_diagnosis(facts, library, finding);
    if (refused && finding)
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s. Besides, %s", diagnosis, finding);
    else
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s", diagnosis);
}

static json_t *self_test(const sl_counter_source *self, const sl_counter_needs *needs,
                         GError **error) {
    const sl_pmu_facts facts = sl_pmu_facts_find(needs->machine, needs->cpu);
    g_autoptr(GError) failure = NULL;
    /* likwid goes round the kernel, so only its own failure rules it out. */
    json_t *counters = facts.refusal == 0 || library_of(self) == SL_LIKWID
                           ? schedule(self, needs, &facts.cpu, &failure)
                           : NULL;
    if (failure && sl_error_status(failure) == SL_EXIT_BAD_INPUT)
        g_propagate_error(error, g_steal_pointer(&failure));
    else if (!counters)
        diagnose(&facts, library_of(self), failure ? failure->message : NULL, error);
    return counters;
}

static char *remark(const json_t *counters) {
    g_auto(sl_event_schedule) chosen = sl_event_schedule_from_json(counters);
    return chosen.forced_pmu ? g_strconcat("with the events of ", chosen.forced_pmu, NULL) : NULL;
}

static void absent(const json_t *counters, const char *reason, json_t *counts) {
    g_auto(sl_event_schedule) chosen = sl_event_schedule_from_json(counters);
    for (guint i = 0; i < chosen.passes->len; i++) {
        const sl_event_pass *pass = &g_array_index(chosen.passes, sl_event_pass, i);
        for (size_t j = 0; j < pass->count; j++)
            if (pass->events[j].metric)
                sl_count_absent(counts, pass->events[j].metric, reason);
    }
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        if (chosen.absent[i])
            sl_count_absent(counts, sl_events[i].metric, chosen.absent[i]);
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
