/* The branches of a traced run, in order, kept for replay. */
#ifndef SL_COUNTERS_REPLAY_BRANCH_LOG_H
#define SL_COUNTERS_REPLAY_BRANCH_LOG_H

#include "counters/stream/stream.h"

#include <glib.h>

typedef struct sl_branch_log sl_branch_log;

/* A branch takes 2 bytes here, and about as many again during a replay. */
sl_branch_log *sl_branch_log_new(size_t most_branches);
void sl_branch_log_free(sl_branch_log *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_branch_log, sl_branch_log_free)

/* These two allocate nothing, so a signal handler may call them. False once the log is full. */
bool sl_branch_log_add(sl_branch_log *log, const sl_block_run *run);

/* What is added next need not follow on from what came before. Unless it is `counted`, it only
 * trains the predictor. A new log counts. */
void sl_branch_log_break(sl_branch_log *log, bool counted);

/* Of the counted stretches: to scale a replay's figure up to a run that was sampled. */
uint64_t sl_branch_log_branches(const sl_branch_log *log);

/* Those of its branches that the stream marked as mispredicted. */
uint64_t sl_branch_log_modelled_misses(const sl_branch_log *log);

#endif
