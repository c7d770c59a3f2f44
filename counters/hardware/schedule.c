#include "counters/hardware/schedule.h"

const char *const sl_pmu_library_names[] = {
    [SL_PAPI] = "papi", [SL_PERF] = "perf", [SL_LIKWID] = "likwid"};

static const char *interned(const json_t *text) {
    return g_intern_string(json_string_value(text));
}

static sl_event_pass pass_from_json(const json_t *events) {
    sl_event_pass pass = {.count = MIN(json_array_size(events), SL_MOST_EVENTS)};
    for (size_t i = 0; i < pass.count; i++) {
        json_t *metric = NULL, *event = NULL, *unproven = NULL;
        json_unpack(json_array_get(events, i), "{s?o s?o s?o}", "metric", &metric, "event", &event,
                    "unproven", &unproven);
        pass.events[i] =
            (sl_scheduled_event){interned(metric), interned(event), json_is_true(unproven)};
    }
    return pass;
}

sl_event_schedule sl_event_schedule_from_json(const json_t *counters) {
    json_t *source = NULL, *vendor = NULL, *asked = NULL, *group = NULL, *forced_pmu = NULL,
           *passes = NULL, *absent = NULL;
    json_unpack((json_t *)counters, "{s?o s?o s?o s?o s?o s?o s?o}", "source", &source, "vendor",
                &vendor, "events", &asked, "group", &group, "forced_pmu", &forced_pmu, "passes",
                &passes, "absent", &absent);
    sl_event_schedule schedule = {.vendor = interned(vendor),
                                  .asked = g_ptr_array_new(),
                                  .group = interned(group),
                                  .forced_pmu = interned(forced_pmu),
                                  .passes = g_array_new(FALSE, FALSE, sizeof(sl_event_pass))};
    for (sl_pmu_library library = SL_PAPI; library <= SL_LIKWID; library++)
        if (g_strcmp0(json_string_value(source), sl_pmu_library_names[library]) == 0)
            schedule.library = library;
    for (size_t i = 0; i < json_array_size(asked); i++)
        g_ptr_array_add(schedule.asked, (char *)interned(json_array_get(asked, i)));
    for (size_t i = 0; i < json_array_size(passes); i++) {
        const sl_event_pass pass = pass_from_json(json_array_get(passes, i));
        g_array_append_val(schedule.passes, pass);
    }
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        schedule.absent[i] = interned(json_object_get(absent, sl_events[i].metric));
    return schedule;
}

static json_t *pass_to_json(const sl_event_pass *pass) {
    json_t *events = json_array();
    for (const sl_scheduled_event *at = pass->events; at < pass->events + pass->count; at++)
        json_array_append_new(events,
                              json_pack("{ss* ss so*}", "metric", at->metric, "event", at->event,
                                        "unproven", at->unproven ? json_true() : NULL));
    return events;
}

json_t *sl_event_schedule_to_json(const sl_event_schedule *schedule) {
    json_t *asked = json_array(), *passes = json_array(), *absent = json_object();
    for (guint i = 0; i < schedule->asked->len; i++)
        json_array_append_new(asked, json_string(schedule->asked->pdata[i]));
    for (guint i = 0; i < schedule->passes->len; i++)
        json_array_append_new(passes,
                              pass_to_json(&g_array_index(schedule->passes, sl_event_pass, i)));
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        if (schedule->absent[i])
            json_object_set_new(absent, sl_events[i].metric, json_string(schedule->absent[i]));
    return json_pack("{ss ss? so so* so* so so}", "source", sl_pmu_library_names[schedule->library],
                     "vendor", schedule->vendor, "events", asked, "group",
                     schedule->group ? sl_json_text(schedule->group) : NULL, "forced_pmu",
                     schedule->forced_pmu ? sl_json_text(schedule->forced_pmu) : NULL, "passes",
                     passes, "absent", absent);
}

void sl_event_schedule_clear(sl_event_schedule *schedule) {
    g_clear_pointer(&schedule->asked, g_ptr_array_unref);
    g_clear_pointer(&schedule->passes, g_array_unref);
}

sl_pmu *sl_open_pass(const sl_event_schedule *schedule, const sl_event_pass *pass, int cpu,
                     GError **error) {
    const char *events[SL_MOST_EVENTS + 1] = {0};
    for (size_t i = 0; i < pass->count; i++)
        events[i] = pass->events[i].event;
    return schedule->library == SL_PAPI ? sl_papi_open(events, error)
                                        : sl_perf_open(events, cpu, error);
}
