/* This machine's core: its parameters by probes, and the model's error with them. */
#ifndef SL_COUNTERS_CALIBRATION_CALIBRATION_H
#define SL_COUNTERS_CALIBRATION_CALIBRATION_H

#include "counters/core/core.h"

/* Measures the core of `cpu` in the helper skiploop-calibrate, and caches what it finds. That takes
 * about two seconds, or up to ten while the core is shared. It gives the cached core if that is
 * better. */
bool sl_calibrate(int cpu, sl_core *core, GError **error);

/* What was measured on a shared core replaces only what was measured on one that was no wider. */
bool sl_core_supersedes(const sl_core *fresh, const sl_core *kept);

/* The cached core, which takes a few milliseconds; or failing that, sl_calibrate. */
bool sl_core_of(int cpu, sl_core *core, GError **error);

/* The nop_width of the cached core, or 0 if there is none. It never measures. */
double sl_known_full_width(int cpu);

#endif
