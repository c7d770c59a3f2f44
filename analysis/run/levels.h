/* The same work, at two levels of one factor of the machine's state. */
#ifndef SL_ANALYSIS_RUN_LEVELS_H
#define SL_ANALYSIS_RUN_LEVELS_H

#include "analysis/results/contest.h"

/* What a contest is compared with. */
typedef struct {
    const sl_contest *contest; /* or NULL */
    const char *level;         /* for a reader: "idle", "4 KiB pages" */
} sl_reference_level;

/* The earliest of a run's `contests` that was timed the same way, and differs from `contest` only
 * in --beside; or else only in --pages, --between or --cache. */
sl_reference_level sl_find_reference_level(const GPtrArray *contests, const sl_contest *contest);

/* A row's time over that of its variant there. Workloads take turns, so their rounds pair up. */
sl_estimate sl_time_over_level(const sl_row *row, sl_reference_level reference);

#endif
