/* What changed between two sets of results, beyond what the machine can account for. */
#ifndef SL_COMPARE_COMPARE_H
#define SL_COMPARE_COMPARE_H

#include "analysis/stats/statistics.h"
#include "bench/results/results.h"

typedef enum {
    SL_SAME,
    SL_FASTER,
    SL_SLOWER,
    SL_MACHINE_MOVED,
    SL_NOW_FAILS,
    SL_FEWER,
    SL_MORE
} sl_change_kind;

const char *sl_change_name(sl_change_kind kind);

typedef struct {
    const sl_cell *before, *after;
    sl_estimate old_value, new_value; /* nanoseconds, or the count */
    sl_estimate ratio;                /* new over old */
    sl_change_kind kind;
    bool regression;
} sl_change;

typedef struct {
    double threshold;
    const char *metric, *source; /* of the counts; NULL where times are compared */
    size_t regressions;
    size_t unmatched; /* cells */
    char *machine;    /* how it changed, or NULL */
    GArray *changes;  /* of sl_change */
} sl_comparison;

/* `before` and `after` hold sl_run, which it borrows; `threshold` is a share, such as 0.05. With no
 * cell in common it fails, naming how the workloads differ. `metric` is a count, or NULL for time.
 */
sl_comparison *sl_compare(const GPtrArray *before, const GPtrArray *after, const char *metric,
                          double threshold, GError **error);
void sl_comparison_free(sl_comparison *comparison);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_comparison, sl_comparison_free)

json_t *sl_comparison_json(const sl_comparison *comparison);

#endif
