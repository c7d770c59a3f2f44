/* What each hardware metric is called, by library and by CPU. */
#ifndef SL_COUNTERS_HARDWARE_EVENTS_H
#define SL_COUNTERS_HARDWARE_EVENTS_H

#include "counters/hardware/pmu.h"
#include "counters/probes/probes.h"

/* Names are separated by spaces, the best first. */
typedef struct {
    const char *metric;
    double per_step;     /* its count in each step of `probe`; 0 if that is not known */
    sl_probe_kind probe; /* that makes it count */
    bool exact;          /* all CPUs agree on that count */
    bool never_zero;     /* any work at all moves it */
    const char *zen, *intel, *arm, *preset; /* PAPI */
    const char *arm_code, *generic;         /* perf */
    const char *likwid;
} sl_event_names;

#define SL_HARDWARE_METRICS 9
#define SL_CYCLES 0 /* its index in sl_events */
extern const sl_event_names sl_events[SL_HARDWARE_METRICS];

/* NULL if that is no hardware metric. */
const sl_event_names *sl_events_of(const char *metric);

/* The events to try for a metric under PAPI or perf, on a CPU of the machine's "vendor". */
GStrv sl_event_candidates(const sl_event_names *names, sl_pmu_library library, const char *vendor);

/* Where one of those counts much more or less than its metric's name says, how; else NULL. */
const char *sl_event_caveat(const char *metric, const char *event, const char *vendor);

/* The metric that one of likwid's events is, or NULL. */
const sl_event_names *sl_likwid_metric(const char *event);

typedef struct {
    const char *vendor;
    int family, model;
    bool efficiency_core;
} sl_cpu_model;

/* libpfm's table for an earlier CPU whose events keep their codes on this one, or NULL. */
const char *sl_nearest_pmu(const sl_cpu_model *cpu);

#endif
