/* The settings and the neighbours that spoil timings. */
#ifndef SL_COUNTERS_DOCTOR_CONDITIONS_H
#define SL_COUNTERS_DOCTOR_CONDITIONS_H

#include "counters/machine/machine.h"

/* Clock ticks of one CPU since boot, from /proc/stat. */
typedef struct {
    double all, stolen;
} sl_ticks;

sl_ticks sl_ticks_of(const char *stat, int cpu);

/* Shares, from 0 to 1, of the time that the doctor ran; NaN where unknown. */
typedef struct {
    double stolen, shared;
    double noise; /* see sl_measure_noise */
} sl_disturbance;

typedef struct {
    const char *name;
    char state[64];
    bool has_value;
    double value;
    sl_yes_or_no good;
    const char *remedy; /* NULL if it is good */
} sl_condition;

/* Governor, turbo, smt, virtualisation, steal, noise and sharing. */
typedef struct {
    sl_condition each[7];
} sl_condition_list;

sl_condition_list sl_examine_conditions(const sl_machine_facts *machine, sl_disturbance found);

#endif
