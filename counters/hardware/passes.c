#include "counters/hardware/passes.h"

#include "counters/hardware/meter.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { PROBES = SL_PROBE_CHASE + 1, STEPS = 100000, CHASED_PAGES = 6144 };

/* Interrupts add a little to an exact count. Prefetches and page walks add much to the others. */
static const double exact_factor = 1.02, rough_factor = 4;

/* The probe that moves an event, and by how much when the event has the PMU to itself. */
typedef struct {
    sl_probe_kind probe;
    double count;
} evidence;

typedef struct {
    sl_event_schedule *schedule;
    int cpu;
    sl_probe probes[PROBES];
    evidence alone[SL_MOST_EVENTS]; /* of the events of the last pass */
} planner;

static bool plausible(const planner *plan, const sl_event_names *names, const char *event,
                      double count, GError **error) {
    const double known = names->per_step * (double)plan->probes[names->probe].steps;
    const double factor = names->exact ? exact_factor : rough_factor;
    if (isnan(count))
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "the counter for %s is in use or unreachable",
                       event);
    if (count < 1)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is accepted but reads 0 in its self-test",
                       event);
    return known == 0 || (count >= known / factor && count <= known * factor) ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "%s counted %.0f of %s%.0f in its self-test", event,
                   count, names->exact ? "" : "about ", known);
}

static bool count_probe(planner *plan, sl_pmu *pmu, size_t events, sl_probe_kind probe,
                        sl_event_reading *readings) {
    const sl_work work = sl_probe_work(&plan->probes[probe]);
    return sl_meter_read(pmu, events, &work, readings, NULL);
}

static bool count_alone(planner *plan, const char *event, evidence *found, GError **error) {
    const sl_event_pass pass = {{{.event = event}}, 1};
    sl_pmu *pmu = sl_open_pass(plan->schedule, &pass, plan->cpu, error);
    if (!pmu)
        return false;
    sl_event_reading reading;
    const bool ran = count_probe(plan, pmu, 1, found->probe, &reading);
    pmu->close(pmu);
    found->count = reading.value;
    return ran ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "%s is accepted but never gets a counter", event);
}

static bool counts_as_alone(const planner *plan, const sl_scheduled_event *member, evidence alone,
                            double count) {
    const sl_event_names *names = sl_events_of(member->metric);
    return member->unproven || (count >= alone.count / rough_factor &&
                                (!names || plausible(plan, names, member->event, count, NULL)));
}

/* A group can open and not run, as when the NMI watchdog holds a counter. In a virtual machine it
 * can also run with any one member stopped. So every member is tested again in it. */
static bool count_together(planner *plan, const sl_event_pass *pass) {
    sl_pmu *pmu = sl_open_pass(plan->schedule, pass, plan->cpu, NULL);
    if (!pmu)
        return false;
    sl_event_reading readings[PROBES][SL_MOST_EVENTS];
    bool counted[PROBES] = {0}, sound = true;
    for (size_t i = 0; sound && i < pass->count; i++) {
        const sl_probe_kind probe = plan->alone[i].probe;
        sound = (counted[probe] || count_probe(plan, pmu, pass->count, probe, readings[probe])) &&
                counts_as_alone(plan, &pass->events[i], plan->alone[i], readings[probe][i].value);
        counted[probe] = true;
    }
    pmu->close(pmu);
    return sound;
}

static bool join_pass(planner *plan, sl_event_pass *pass, sl_scheduled_event member,
                      evidence alone) {
    if (pass->count == SL_MOST_EVENTS)
        return false;
    plan->alone[pass->count] = alone;
    pass->events[pass->count++] = member;
    const bool joined = count_together(plan, pass);
    pass->count -= !joined;
    return joined;
}

static void place(planner *plan, const char *metric, const char *event, evidence alone) {
    GArray *passes = plan->schedule->passes;
    const sl_scheduled_event member = {metric, g_intern_string(event), alone.count < 1};
    if (passes->len > 0 &&
        join_pass(plan, &g_array_index(passes, sl_event_pass, passes->len - 1), member, alone))
        return;
    const sl_event_pass pass = {{member}, 1};
    g_array_append_val(passes, pass);
    plan->alone[0] = alone;
}

/* Returns why it is absent, or NULL. */
static const char *plan_metric(planner *plan, const sl_event_names *names) {
    const sl_event_schedule *schedule = plan->schedule;
    g_auto(GStrv) candidates = sl_event_candidates(names, schedule->library, schedule->vendor);
    const char *reason = NULL;
    for (char **event = candidates; *event; event++) {
        g_autoptr(GError) error = NULL;
        evidence alone = {names->probe, 0};
        if (count_alone(plan, *event, &alone, &error) &&
            plausible(plan, names, *event, alone.count, &error)) {
            place(plan, names->metric, *event, alone);
            return NULL;
        }
        if (!reason && sl_error_status(error) != SL_EXIT_BAD_INPUT)
            reason = g_intern_string(error->message);
    }
    g_autofree char *lacking = g_strdup_printf("%s has no event for it on this CPU",
                                               sl_pmu_library_names[schedule->library]);
    return reason ? reason : g_intern_string(lacking);
}

static bool plan_extra(planner *plan, const char *event, GError **error) {
    evidence alone = {0};
    for (int probe = 0; probe < PROBES && alone.count < 1; probe++) {
        alone.probe = (sl_probe_kind)probe;
        if (!count_alone(plan, event, &alone, error))
            return false;
    }
    place(plan, event, event, alone);
    return true;
}

static bool cycles_count(const sl_event_schedule *schedule, GError **error) {
    return !schedule->absent[SL_CYCLES] ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "cycles do not count: %s",
                   schedule->absent[SL_CYCLES]);
}

static bool plan_named_events(planner *plan, GError **error) {
    sl_event_schedule *schedule = plan->schedule;
    if (schedule->library == SL_PAPI && !sl_papi_begin(schedule->forced_pmu, error))
        return false;
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++) {
        schedule->absent[i] = plan_metric(plan, &sl_events[i]);
        if (!cycles_count(schedule, error))
            return false;
    }
    for (guint i = 0; i < schedule->asked->len; i++) {
        const char *event = schedule->asked->pdata[i];
        if (!sl_events_of(event) && !plan_extra(plan, event, error))
            return false;
    }
    return true;
}

static bool has_metric(const sl_event_pass *pass, const char *metric) {
    for (size_t i = 0; i < pass->count; i++)
        if (g_strcmp0(pass->events[i].metric, metric) == 0)
            return true;
    return false;
}

/* `readings` are the whole group's, on each probe. */
static void add_member(planner *plan, sl_event_pass *pass, const char *event,
                       sl_event_reading readings[PROBES][SL_MOST_EVENTS]) {
    const size_t index = pass->count;
    const sl_event_names *names = sl_likwid_metric(event);
    sl_scheduled_event member = {event, event, true};
    for (size_t probe = 0; probe < PROBES; probe++)
        member.unproven &= !(readings[probe][index].value > 0);
    if (names && !has_metric(pass, names->metric)) {
        g_autoptr(GError) error = NULL;
        plausible(plan, names, event, readings[names->probe][index].value, &error);
        plan->schedule->absent[names - sl_events] = error ? g_intern_string(error->message) : NULL;
        member = (sl_scheduled_event){error ? NULL : names->metric, event, false};
    }
    pass->events[pass->count++] = member;
}

/* likwid's groups are made to fit, so each is one pass. */
static bool plan_group(planner *plan, GError **error) {
    sl_event_schedule *schedule = plan->schedule;
    g_auto(GStrv) events = NULL;
    sl_pmu *pmu = sl_likwid_open(schedule->group, plan->cpu, &events, error);
    if (!pmu)
        return false;
    sl_event_reading readings[PROBES][SL_MOST_EVENTS];
    bool ran = true;
    for (int probe = 0; ran && probe < PROBES; probe++)
        ran = count_probe(plan, pmu, g_strv_length(events), (sl_probe_kind)probe, readings[probe]);
    pmu->close(pmu);
    if (!ran)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "likwid stopped reading the counters");

    sl_event_pass pass = {0};
    bool any_counts = false;
    for (size_t i = 0; events[i]; i++) {
        add_member(plan, &pass, g_intern_string(events[i]), readings);
        any_counts |= pass.events[i].metric && !pass.events[i].unproven;
    }
    g_array_append_val(schedule->passes, pass);
    if (!cycles_count(schedule, error))
        return false;
    g_autofree char *outside =
        g_strdup_printf("likwid's group %s does not count it", schedule->group);
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        if (!schedule->absent[i] && !has_metric(&pass, sl_events[i].metric))
            schedule->absent[i] = g_intern_string(outside);
    return any_counts || sl_fail(error, SL_EXIT_UNAVAILABLE,
                                 "every event of %s reads 0 in its self-test", schedule->group);
}

json_t *sl_schedule_events(const json_t *asked, int cpu, GError **error) {
    g_auto(sl_event_schedule) schedule = sl_event_schedule_from_json(asked);
    /* A line of each of more pages than any TLB holds. Zen would cover neighbouring pages with one
     * entry, so every other page is left out. */
    const size_t stride = 2 * (size_t)getpagesize() + 64;
    planner plan = {
        .schedule = &schedule,
        .cpu = cpu,
        .probes = {{.kind = SL_PROBE_LOOP, .steps = STEPS},
                   {.kind = SL_PROBE_COINS, .steps = STEPS / 4},
                   {SL_PROBE_CHASE, CHASED_PAGES, CHASED_PAGES, stride, .flushed = true}}};
    const bool planned =
        !sl_probe_init(&plan.probes[SL_PROBE_CHASE])
            ? sl_fail(error, SL_EXIT_UNAVAILABLE, "there is not enough memory for its self-test")
        : schedule.library == SL_LIKWID ? plan_group(&plan, error)
                                        : plan_named_events(&plan, error);
    sl_probe_clear(&plan.probes[SL_PROBE_CHASE]);
    return planned ? sl_event_schedule_to_json(&schedule) : NULL;
}
