/* x86-64 code with one branch for each of a log's, in the same order, and nothing else of the
 * program. It reads its outcomes from the log, so the predictor meets the same sequence.
 *
 * Every branch advances one chain of multiplies, which sets the pace whatever the core's width.
 * Its condition hangs off that chain through five loads, so each misprediction stops the chain
 * for the same long time. */
#ifndef SL_COUNTERS_REPLAY_SKELETON_PRIVATE_H
#define SL_COUNTERS_REPLAY_SKELETON_PRIVATE_H

#include "counters/replay/branch_log_private.h"
#include "system/error.h"
#include "system/random.h"

typedef struct sl_skeleton sl_skeleton;

/* The log must outlive it. */
sl_skeleton *sl_skeleton_new(const sl_branch_log *log);
void sl_skeleton_free(sl_skeleton *skeleton);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_skeleton, sl_skeleton_free)

/* Puts the code at new addresses, of which the predictor has learnt nothing. */
bool sl_skeleton_move(sl_skeleton *skeleton, sl_random *random, GError **error);

/* Makes one of the log's chunks ready, and brings its outcomes into the cache. */
void sl_skeleton_cue(sl_skeleton *skeleton, size_t chunk);

/* Runs that chunk. Takes an sl_skeleton, as a callback. */
void sl_skeleton_play(void *context);

/* Whether any play read more or fewer outcomes than its chunk has. */
bool sl_skeleton_strayed(const sl_skeleton *skeleton);

#endif
