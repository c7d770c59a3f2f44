#include "counters/hardware/meter.h"

#include "counters/count.h"
#include "counters/machine/loops.h"
#include "system/order.h"
#include "system/process.h"

#include <math.h>

enum { REPEATS = 9, MOST_SETS = 1 << 16, MOST_READS = 512 };

/* Long enough for the reads to be a small part. Energy counters move only once a millisecond. */
static const double repeat_seconds = 0.001, derived_repeat_seconds = 0.02;

typedef struct {
    sl_pmu *pmu;
    size_t count;
    bool broken;
} group;

static void do_nothing(void *context, size_t first, size_t count) {
    (void)context, (void)first, (void)count;
}

/* Runs `count` pieces from `first`, `laps` times, and adds what the events counted to `sums`. */
static void count_span(group *events, const sl_work *work, size_t first, size_t count, size_t laps,
                       double *sums) {
    double before[SL_MOST_EVENTS], after[SL_MOST_EVENTS];
    bool whole = events->pmu->read(events->pmu, before);
    /* RDPMC waits for nothing, so the work's last misses could hide behind the library's code. */
    sl_await_instructions();
    for (size_t lap = 0; lap < laps; lap++)
        work->run(work->context, first, count);
    sl_await_instructions();
    whole &= events->pmu->read(events->pmu, after);
    for (size_t i = 0; whole && i < events->count; i++)
        sums[i] += after[i] - before[i];
    events->broken |= !whole;
}

/* Counts `sets` sets. In a row they are whole rotations; else they carry on from `first_set`. */
static void count_sets(group *events, const sl_work *work, size_t first_set, size_t sets,
                       double *sums) {
    if (!work->settle)
        count_span(events, work, 0, work->sets * work->pieces, sets / work->sets, sums);
    for (size_t i = 0; work->settle && i < sets * work->pieces; i++) {
        const size_t piece = (first_set * work->pieces + i) % (work->sets * work->pieces);
        work->settle(work->context, piece);
        count_span(events, work, piece, 1, 1, sums);
    }
}

/* Also the pass that warms the library's own code. */
static size_t sets_in_a_repeat(group *events, const sl_work *work) {
    const size_t least = work->settle ? 1 : work->sets;
    const double wanted = events->pmu->derive ? derived_repeat_seconds : repeat_seconds;
    for (size_t sets = least;; sets *= 4) {
        double ignored[SL_MOST_EVENTS] = {0};
        const double start = sl_seconds();
        count_sets(events, work, 0, sets, ignored);
        if (sl_seconds() - start >= wanted / 2 || sets >= MOST_SETS ||
            (work->settle && sets * work->pieces >= MOST_READS))
            return sets;
    }
}

/* Sets each event's REPEATS means of a set, in rising order. */
static void repeat(group *events, const sl_work *work, size_t sets, double means[][REPEATS]) {
    for (size_t r = 0; r < REPEATS; r++) {
        double sums[SL_MOST_EVENTS] = {0};
        count_sets(events, work, r * sets, sets, sums);
        for (size_t i = 0; i < events->count; i++)
            means[i][r] = sums[i] / (double)sets;
    }
    for (size_t i = 0; i < events->count; i++)
        sl_sort_numbers(means[i], REPEATS);
}

/* Keeps NaN, which likwid gives for a counter that it cannot reach. */
static double less(double count, double cost) {
    return count < cost ? 0 : count - cost;
}

bool sl_meter_read(sl_pmu *pmu, size_t count, const sl_work *work, sl_event_reading *readings,
                   json_t **derived) {
    group events = {pmu, count, false};
    if (work->warm)
        work->warm(work->context);
    const size_t sets = sets_in_a_repeat(&events, work);
    double counts[SL_MOST_EVENTS][REPEATS], costs[SL_MOST_EVENTS][REPEATS];
    repeat(&events, work, sets, counts);
    if (derived && pmu->derive && !work->settle)
        *derived = pmu->derive(pmu);
    sl_work empty = *work;
    empty.run = do_nothing;
    repeat(&events, &empty, sets, costs);
    for (size_t i = 0; i < count; i++)
        readings[i] = (sl_event_reading){less(counts[i][REPEATS / 2], costs[i][REPEATS / 2]),
                                         less(counts[i][1], costs[i][REPEATS - 2]),
                                         less(counts[i][REPEATS - 2], costs[i][1])};
    return !events.broken;
}

struct sl_meter {
    sl_event_schedule schedule;
    int cpu;
    sl_pmu *likwid; /* slow to start, so it stays open */
};

sl_meter *sl_meter_new(const json_t *counters, int cpu, GError **error) {
    g_autoptr(sl_meter) meter = g_new(sl_meter, 1);
    *meter = (sl_meter){sl_event_schedule_from_json(counters), cpu, NULL};
    const sl_event_schedule *schedule = &meter->schedule;
    g_auto(GStrv) events = NULL;
    if (schedule->library == SL_PAPI && !sl_papi_begin(schedule->forced_pmu, error))
        return NULL;
    if (schedule->library == SL_LIKWID &&
        !(meter->likwid = sl_likwid_open(schedule->group, cpu, &events, error)))
        return NULL;
    return g_steal_pointer(&meter);
}

void sl_meter_free(sl_meter *meter) {
    if (meter->likwid)
        meter->likwid->close(meter->likwid);
    sl_event_schedule_clear(&meter->schedule);
    g_free(meter);
}

/* NULL if it can be believed. */
static const char *doubt(const sl_scheduled_event *member, sl_event_reading reading) {
    const sl_event_names *names = sl_events_of(member->metric);
    if (!isfinite(reading.value))
        return "its counter is in use or unreachable";
    if (reading.value == 0 && member->unproven)
        return "it read 0 here and in its self-test, so it may not count at all";
    if (reading.value == 0 && names && names->never_zero)
        return "it read 0, so its counter had stopped or the work is too short to count";
    return NULL;
}

static void keep(const sl_event_schedule *schedule, const sl_scheduled_event *member,
                 sl_event_reading reading, const char *failure, json_t *counts) {
    if (failure) {
        sl_count_absent(counts, member->metric, failure);
        return;
    }
    sl_count_between(counts, member->metric, reading.value, reading.low, reading.high,
                     sl_pmu_library_names[schedule->library], member->event);
    const char *caveat = sl_event_caveat(member->metric, member->event, schedule->vendor);
    if (caveat)
        json_object_set_new(json_object_get(counts, member->metric), "note", json_string(caveat));
}

static void count_pass(const sl_meter *meter, const sl_event_pass *pass, const sl_work *work,
                       json_t *counts, json_t **derived) {
    g_autoptr(GError) error = NULL;
    sl_event_reading readings[SL_MOST_EVENTS] = {0};
    sl_pmu *pmu =
        meter->likwid ? meter->likwid : sl_open_pass(&meter->schedule, pass, meter->cpu, &error);
    if (pmu && !sl_meter_read(pmu, pass->count, work, readings, derived))
        sl_fail(&error, SL_EXIT_UNAVAILABLE, "the counters were taken away while it ran");
    if (pmu && pmu != meter->likwid)
        pmu->close(pmu);
    for (size_t i = 0; i < pass->count; i++) {
        const sl_scheduled_event *member = &pass->events[i];
        if (member->metric)
            keep(&meter->schedule, member, readings[i],
                 error ? error->message : doubt(member, readings[i]), counts);
    }
}

json_t *sl_meter_count(sl_meter *meter, const sl_work *work, json_t *details) {
    const GArray *passes = meter->schedule.passes;
    json_t *counts = json_object();
    g_autoptr(json_t) derived = NULL;
    for (guint i = 0; i < passes->len; i++)
        count_pass(meter, &g_array_index(passes, sl_event_pass, i), work, counts, &derived);
    if (derived && details)
        json_object_set_new(details, "likwid",
                            json_pack("{ss ss sO}", "source", "likwid", "group",
                                      meter->schedule.group, "formulas", derived));
    return counts;
}
