/* What each hardware metric is called, by library and by CPU. */
#ifndef SL_COUNTERS_HARDWARE_EVENTS_H
#define SL_COUNTERS_HARDWARE_EVENTS_H

#include "counters/probes/probes.h"
#include "system/json.h"

/* Names are separated by spaces, the best first. */
typedef struct {
    const char *metric;
    sl_probe_kind probe; /* that makes it count */
    double known;        /* its count in each step of that probe, where all CPUs agree; or 0 */
    const char *zen, *intel, *arm, *preset; /* PAPI */
    const char *generic;                    /* perf */
    const char *likwid;
} sl_event_names;

#define SL_HARDWARE_METRICS 9
extern const sl_event_names sl_events[SL_HARDWARE_METRICS];

/* NULL if that is no hardware metric. */
const sl_event_names *sl_events_of(const char *metric);

/* The events to try for a metric under "papi" or "perf", on a CPU of the machine's "vendor". */
GStrv sl_event_candidates(const sl_event_names *names, const char *source, const char *vendor);

/* The metric that one of likwid's events is, or NULL. */
const sl_event_names *sl_likwid_metric(const char *event);

/* libpfm's table for an earlier CPU whose events keep their codes on this one, or NULL. */
const char *sl_nearest_pmu(const json_t *machine);

#endif
