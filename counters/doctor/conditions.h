/* The settings and the neighbours that spoil timings. */
#ifndef SL_COUNTERS_DOCTOR_CONDITIONS_H
#define SL_COUNTERS_DOCTOR_CONDITIONS_H

#include "system/json.h"

/* Clock ticks of one CPU since boot, from /proc/stat. */
typedef struct {
    double all, stolen;
} sl_ticks;

sl_ticks sl_ticks_of(const char *stat, int cpu);

/* [{"name", "state", "value"?, "good" (null if unknown), "remedy" (null if good)}] for governor,
 * turbo, smt, virtualisation, steal and noise. `ticks` passed while the doctor ran. */
json_t *sl_examine_conditions(const json_t *machine, sl_ticks ticks, double noise);

#endif
