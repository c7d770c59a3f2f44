/* What the probes of a core's parameters share. */
#ifndef SL_COUNTERS_CALIBRATION_PROBING_PRIVATE_H
#define SL_COUNTERS_CALIBRATION_PROBING_PRIVATE_H

#include "counters/core/core.h"
#include "counters/machine/throttle.h"

typedef struct {
    double full_width; /* in NOPs a cycle */
    double deadline;   /* when to stop waiting for the core to be alone, by sl_seconds */
    size_t shared;     /* how many timings did stop */
    sl_throttle throttle;
} sl_probing;

/* The cycles that one call of `run` takes, as the median of several tries with the core alone. */
double sl_probe_cycles(sl_probing *probing, void (*run)(void *context), void *context);

/* Rounded to a thousandth, and never negative. Whole numbers suit latencies. */
sl_parameter sl_measured(double value);
sl_parameter sl_measured_whole(double value);

/* Sizes in bytes; 0 where the machine does not say. */
typedef struct {
    size_t l1, l2, ll;
} sl_cache_sizes;

/* Each sets the parameters that it can measure on this CPU, and may use those set before it. */
void sl_probe_memory(sl_probing *probing, sl_cache_sizes caches, sl_core *core);
void sl_probe_instructions(sl_probing *probing, sl_core *core);
void sl_probe_mispredictions(sl_probing *probing, sl_core *core);

#endif
