/* The settings that describe a simulated machine: caches, prefetcher, TLB and core. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_SIMULATION_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_SIMULATION_H

#include "system/error.h"
#include "system/json.h"

bool sl_is_simulation_setting(const char *name);

/* From such settings alone, what sl_session_simulate takes. A core's file starts from `folder`. */
json_t *sl_simulation_of(const json_t *settings, const char *folder, const json_t *machine, int cpu,
                         GError **error);

#endif
