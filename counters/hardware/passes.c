#include "counters/hardware/passes.h"

#include "counters/hardware/events.h"
#include "counters/hardware/meter.h"

#include <math.h>
#include <string.h>

enum { PROBES = SL_PROBE_CHASE + 1, STEPS = 100000, CHASED_PAGES = 6144 };

/* Interrupts add a little to a real count. */
static const double tolerance = 0.02;

typedef struct {
    const char *source, *vendor;
    sl_probe probes[PROBES];
    json_t *passes, *absent;
} planner;

static bool plausible(const planner *plan, const sl_event_names *names, const char *event,
                      double count, GError **error) {
    const double known = names->known * (double)plan->probes[names->probe].steps;
    if (!(count >= 1))
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is accepted but reads 0 in its self-test",
                       event);
    return known == 0 || fabs(count / known - 1) <= tolerance ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "%s counted %.0f of %.0f in its self-test", event,
                   count, known);
}

/* Counts one probe with `event` after the events of `pass` (or NULL); NaN after an error. */
static double count_beside(planner *plan, const json_t *pass, const char *event,
                           sl_probe_kind probe, GError **error) {
    const size_t others = json_array_size(pass);
    const char *events[SL_MOST_EVENTS + 1] = {0};
    for (size_t i = 0; i < others; i++)
        events[i] = sl_json_string_at(json_array_get(pass, i), "event");
    events[others] = event;
    sl_pmu *pmu = (strcmp(plan->source, "papi") == 0 ? sl_papi_open : sl_perf_open)(events, error);
    if (!pmu)
        return NAN;
    const sl_work work = sl_probe_work(&plan->probes[probe]);
    sl_event_reading readings[SL_MOST_EVENTS];
    const bool ran = sl_meter_read(pmu, others + 1, &work, readings, NULL);
    pmu->close(pmu);
    if (!ran)
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is accepted but never gets a counter", event);
    return ran ? readings[others].value : (double)NAN;
}

/* A group can open and still not run, as when the NMI watchdog holds a counter, so it is tried. */
static void place(planner *plan, const char *metric, const char *event, sl_probe_kind probe,
                  bool proven) {
    json_t *pass = json_array_get(plan->passes, json_array_size(plan->passes) - 1);
    const double count = pass && json_array_size(pass) < SL_MOST_EVENTS
                             ? count_beside(plan, pass, event, probe, NULL)
                             : (double)NAN;
    if (!(count >= (proven ? 1 : 0))) {
        pass = json_array();
        json_array_append_new(plan->passes, pass);
    }
    json_array_append_new(pass, json_pack("{ss ss so*}", "metric", metric, "event", event,
                                          "unproven", proven ? NULL : json_true()));
}

static void plan_metric(planner *plan, const sl_event_names *names) {
    g_auto(GStrv) candidates = sl_event_candidates(names, plan->source, plan->vendor);
    g_autofree char *reason = NULL;
    for (char **event = candidates; *event; event++) {
        g_autoptr(GError) error = NULL;
        const double count = count_beside(plan, NULL, *event, names->probe, &error);
        if (!error && plausible(plan, names, *event, count, &error)) {
            place(plan, names->metric, *event, names->probe, true);
            return;
        }
        if (!reason && sl_error_status(error) != SL_EXIT_BAD_INPUT)
            reason = g_strdup(error->message);
    }
    if (!reason)
        reason = g_strdup_printf("%s has no event for it on this CPU", plan->source);
    json_object_set_new(plan->absent, names->metric, json_string(reason));
}

static bool plan_extra(planner *plan, const char *event, GError **error) {
    sl_probe_kind probe = SL_PROBE_LOOP;
    double count = count_beside(plan, NULL, event, probe, error);
    while (count < 1 && probe + 1 < PROBES)
        count = count_beside(plan, NULL, event, ++probe, error);
    if (isnan(count))
        return false;
    place(plan, event, event, probe, count >= 1);
    return true;
}

static bool plan_named_events(planner *plan, const json_t *asked, GError **error) {
    if (strcmp(plan->source, "papi") == 0 &&
        !sl_papi_begin(sl_json_string_at(asked, "forced_pmu"), error))
        return false;
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++) {
        plan_metric(plan, &sl_events[i]);
        const char *no_cycles = sl_json_string_at(plan->absent, "cycles");
        if (no_cycles)
            return sl_fail(error, SL_EXIT_UNAVAILABLE, "cycles do not count: %s", no_cycles);
    }
    const json_t *extras = json_object_get(asked, "events");
    for (size_t i = 0; i < json_array_size(extras); i++) {
        const char *event = json_string_value(json_array_get(extras, i));
        if (!sl_events_of(event) && !plan_extra(plan, event, error))
            return false;
    }
    return true;
}

/* `counts` holds the event's count on each probe. A dead event keeps its place, with no metric. */
static json_t *judge_member(planner *plan, const char *event, const double *counts) {
    const sl_event_names *names = sl_likwid_metric(event);
    g_autoptr(GError) error = NULL;
    if (names && !plausible(plan, names, event, counts[names->probe], &error)) {
        json_object_set_new(plan->absent, names->metric, json_string(error->message));
        return json_pack("{ss}", "event", event);
    }
    bool moved = false;
    for (size_t probe = 0; probe < PROBES; probe++)
        moved |= counts[probe] > 0;
    if (names)
        json_object_del(plan->absent, names->metric);
    return json_pack("{ss ss so*}", "metric", names ? names->metric : event, "event", event,
                     "unproven", moved ? NULL : json_true());
}

/* likwid's groups are made to fit, so each is one pass. */
static bool plan_group(planner *plan, const char *group, int cpu, GError **error) {
    g_auto(GStrv) events = NULL;
    sl_pmu *pmu = sl_likwid_open(group, cpu, &events, error);
    if (!pmu)
        return false;
    double counts[SL_MOST_EVENTS][PROBES];
    for (size_t probe = 0; probe < PROBES; probe++) {
        const sl_work work = sl_probe_work(&plan->probes[probe]);
        sl_event_reading readings[SL_MOST_EVENTS];
        const bool ran = sl_meter_read(pmu, g_strv_length(events), &work, readings, NULL);
        for (size_t i = 0; events[i]; i++)
            counts[i][probe] = ran ? readings[i].value : 0;
    }
    pmu->close(pmu);

    g_autofree char *outside = g_strdup_printf("likwid's group %s does not count it", group);
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        json_object_set_new(plan->absent, sl_events[i].metric, json_string(outside));
    json_t *pass = json_array();
    json_array_append_new(plan->passes, pass);
    bool any_counts = false;
    for (size_t i = 0; events[i]; i++) {
        json_t *member = judge_member(plan, events[i], counts[i]);
        any_counts |= json_object_get(member, "metric") && !json_object_get(member, "unproven");
        json_array_append_new(pass, member);
    }
    const char *no_cycles = sl_json_string_at(plan->absent, "cycles");
    if (no_cycles && strcmp(no_cycles, outside) != 0)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "cycles do not count: %s", no_cycles);
    return any_counts ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "every event of %s reads 0 in its self-test", group);
}

json_t *sl_schedule_events(const json_t *asked, int cpu, GError **error) {
    g_autoptr(json_t) counters = json_deep_copy(asked);
    planner plan = {
        .source = sl_json_string_at(asked, "source"),
        .vendor = sl_json_string_at(asked, "vendor"),
        .probes = {{.kind = SL_PROBE_LOOP, .steps = STEPS},
                   {.kind = SL_PROBE_COINS, .steps = STEPS / 4},
                   /* A line of each of more pages than any TLB holds. */
                   {SL_PROBE_CHASE, CHASED_PAGES, CHASED_PAGES, 4096 + 64, .flushed = true}},
        .passes = json_array(),
        .absent = json_object()};
    json_object_set_new(counters, "passes", plan.passes);
    json_object_set_new(counters, "absent", plan.absent);
    const char *group = sl_json_string_at(asked, "group");
    const bool planned =
        !sl_probe_init(&plan.probes[SL_PROBE_CHASE])
            ? sl_fail(error, SL_EXIT_UNAVAILABLE, "there is not enough memory for its self-test")
        : group ? plan_group(&plan, group, cpu, error)
                : plan_named_events(&plan, asked, error);
    sl_probe_clear(&plan.probes[SL_PROBE_CHASE]);
    return planned ? g_steal_pointer(&counters) : NULL;
}
