/* Splits the gap between two rows' cycles among the causes that the model of the core knows. */
#ifndef SL_EXPLAIN_GAP_H
#define SL_EXPLAIN_GAP_H

#include "analysis/results/cycle_split.h"

/* Totals over the workload: the slower row's less the faster's, so above zero favours the faster.
 */
typedef struct {
    double timed;
    double parts[SL_CAUSES];
    double unexplained; /* timed, less the parts */
} sl_cycle_gap;

/* False unless both were traced, and timed with the core alone. */
bool sl_find_cycle_gap(const sl_row *faster, const sl_row *slower, sl_cycle_gap *gap);

/* Whether replay and the simulated predictor are so far apart that the split is in doubt. */
bool sl_predictors_disagree(const sl_row *row);

/* Adds sentences. It names a cause only where the model agrees on which row is faster, and a count
 * only where that points the same way as its cause. */
void sl_describe_gap(const sl_cycle_gap *gap, const sl_row *faster, const sl_row *slower,
                     GPtrArray *sentences);

json_t *sl_cycle_gap_json(const sl_cycle_gap *gap);

#endif
