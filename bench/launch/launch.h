/* Starts a worker on some cells, watches it, and collects its replies. */
#ifndef SL_BENCH_LAUNCH_LAUNCH_H
#define SL_BENCH_LAUNCH_LAUNCH_H

#include "bench/launch/corunner.h"
#include "bench/launch/protocol.h"
#include "bench/results/results.h"
#include "bench/workload/workload.h"
#include "system/process.h"
#include "toolchain/catalog/variant.h"

typedef struct {
    sl_cell *cell;
    const sl_variant *variant;
    const sl_workload *workload;
} sl_live_cell;

typedef struct {
    /* Set once it has ended. */
    json_t *replies;  /* an array: all that it said, also before a failure */
    sl_status status; /* SL_OK, SL_CRASHED or SL_TIMEOUT */
    int64_t culprit;  /* the cell that was running then, or SL_NO_CELL */
    char *reason;
    sl_outcome outcome;
    sl_corunner_record beside; /* zeros if it had no co-runner */

    sl_child child;
    sl_corunner *corunner;
    int files[SL_FILES];
    sl_heartbeat *heartbeat;
    uint64_t beats_seen;
    double last_beat;
    double last_look, slept; /* for sl_launch_own_seconds */
} sl_launch;

/* The program that does the task of this name. */
char *sl_worker_path(const char *task);

/* `command` ends in NULL and names the worker, after any wrapper; NULL is the task's own.
 * `t_slow` goes to the workloads that lack their own. Keep one workload's cells together.
 * If the task names a CPU, the first cell's workload says what another core does meanwhile. */
sl_launch *sl_launch_start(const char *const *command, const json_t *task,
                           const sl_live_cell *live_cells, size_t count, float t_slow,
                           GError **error);

/* Waits up to `seconds`, and says whether it has ended. It is killed, as SL_TIMEOUT, once one
 * search has taken longer than `patience`. */
bool sl_launch_wait(sl_launch *launch, double seconds, double patience);

/* How long it has run, or waited of its own accord; not how long it has waited for a CPU. Its sleep
 * is sampled, so ask often. */
double sl_launch_own_seconds(sl_launch *launch);

/* Ends it now, as SL_TIMEOUT, keeping its replies. */
void sl_launch_stop(sl_launch *launch);

void sl_launch_free(sl_launch *launch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_launch, sl_launch_free)

#endif
