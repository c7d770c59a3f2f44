/* How much of a run shared its core with another thread, and whether that decided anything. */
#ifndef SL_RESULTS_SHARING_H
#define SL_RESULTS_SHARING_H

#include "analysis/results/contest.h"
#include "counters/machine/width.h"

/* From the widths beside a run's samples. All NaN for results of format 1. */
sl_core_states sl_run_core_states(const sl_run *run);

typedef enum { SL_SAME_WINNER, SL_WINNER_DEPENDS, SL_DEPENDENCE_UNKNOWN } sl_dependence;

typedef struct {
    sl_core_states states;
    sl_dependence dependence;
    char *message; /* a sentence or two, for the caller to free; NULL if it was hardly shared */
} sl_sharing;

/* `contests` holds the run's sl_contest. */
sl_sharing sl_find_sharing(sl_core_states states, const GPtrArray *contests);

/* {"shared", "full_width", "winner_depends" (null if it cannot be told), "message"}, or null. */
json_t *sl_sharing_json(const sl_sharing *sharing);

#endif
