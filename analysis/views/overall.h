/* One rank over all of a view's workloads. */
#ifndef SL_ANALYSIS_VIEWS_OVERALL_H
#define SL_ANALYSIS_VIEWS_OVERALL_H

#include "analysis/views/view.h"

typedef struct {
    const sl_row *row; /* one of the variant's rows */
    size_t rank;       /* 1, 1, 3, among those that ran every workload; or 0 */
    size_t workloads, wins;
    /* Geometric means over the workloads that it ran. */
    sl_estimate speedup;
    sl_estimate loss; /* time over each workload's winner */
} sl_standing;

/* Of sl_standing, best first. `workloads` is set to how many count: the races (of a tuning,
 * their screens) in which the baseline was timed, or all of them if it never was. */
GArray *sl_overall(const sl_view *view, size_t *workloads);

#endif
