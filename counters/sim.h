/* The `sim` source: callgrind's count of the real object code, in simulated caches. */
#ifndef SL_SIM_H
#define SL_SIM_H

#include "counters/model.h"
#include "counters/work.h"
#include "system/error.h"
#include "system/json.h"

/* A folder for callgrind's files, which the process that starts valgrind owns. */
char *sl_sim_folder_new(GError **error);
void sl_sim_folder_remove(char *folder);

/* The command to put before a program that calls sl_sim_count with the same arguments. */
GStrv sl_sim_command(const json_t *counters, const char *folder);

/* Under that command: counts the first set in a child process, so that every piece of work meets
 * the same empty caches and untrained predictor, and a crash costs nothing else. Gives up at
 * `deadline`, in sl_seconds(). */
json_t *sl_sim_count(const json_t *counters, const char *folder, const sl_work *work,
                     double deadline, GError **error);

/* For the callbacks of the work being counted: takes a range out of the simulated caches, where
 * clflush does nothing. Other lines of the same sets go with it. */
void sl_sim_evict(sl_range range);

#endif
