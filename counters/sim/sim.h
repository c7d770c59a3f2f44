/* The `sim` source: callgrind's count of the real object code, in simulated caches. */
#ifndef SL_COUNTERS_SIM_SIM_H
#define SL_COUNTERS_SIM_SIM_H

#include "counters/model/model.h"
#include "counters/work.h"
#include "system/error.h"
#include "system/json.h"

/* The command line that runs `program` (which ends in NULL) in the caches of `counters`.
 * Its standard input must be /dev/null, as sl_child_start makes it. */
GStrv sl_sim_command(const json_t *counters, const char *const *program);

/* In that program: counts the first set in a child process, so that every piece of work meets the
 * same empty caches and untrained predictor, and a crash costs nothing else. */
json_t *sl_sim_count(const json_t *counters, const sl_work *work, GError **error);

/* For the callbacks of the work being counted: takes a range out of the simulated caches, where
 * clflush does nothing. Other lines of the same sets go with it. */
void sl_sim_evict(sl_range range);

#endif
