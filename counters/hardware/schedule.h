/* Which hardware events are counted, and in which passes. As JSON, this is a row's
 * details.counters:
 *
 *   {"source", "vendor", "events": [name], "group"?, "forced_pmu"?,
 *    "passes": [[{"metric"?, "event", "unproven"?}]], "absent": {metric: reason}} */
#ifndef SL_COUNTERS_HARDWARE_SCHEDULE_H
#define SL_COUNTERS_HARDWARE_SCHEDULE_H

#include "counters/hardware/events.h"
#include "counters/hardware/pmu.h"

/* Neither this nor a schedule owns its strings: most are interned. */
typedef struct {
    const char *metric; /* NULL for a dead event that keeps its place in one of likwid's groups */
    const char *event;
    bool unproven; /* no probe moved it */
} sl_scheduled_event;

typedef struct {
    sl_scheduled_event events[SL_MOST_EVENTS];
    size_t count;
} sl_event_pass;

typedef struct {
    sl_pmu_library library;
    const char *vendor;     /* as sl_machine_describe gives it; may be NULL */
    GPtrArray *asked;       /* the names of --events */
    const char *group;      /* likwid's */
    const char *forced_pmu; /* the table that libpfm is made to use, or NULL */

    GArray *passes;                          /* of sl_event_pass */
    const char *absent[SL_HARDWARE_METRICS]; /* why each of sl_events is in no pass, or NULL */
} sl_event_schedule;

/* What `counters` (which may be NULL) lacks is left empty. */
sl_event_schedule sl_event_schedule_from_json(const json_t *counters);
json_t *sl_event_schedule_to_json(const sl_event_schedule *schedule);

void sl_event_schedule_clear(sl_event_schedule *schedule);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_event_schedule, sl_event_schedule_clear)

/* Starts the events of a pass under PAPI or perf, for this thread, which stays on `cpu`. */
sl_pmu *sl_open_pass(const sl_event_schedule *schedule, const sl_event_pass *pass, int cpu,
                     GError **error);

#endif
