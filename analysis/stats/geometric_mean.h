/* Products of timed figures, and so their geometric means, with intervals.
 *
 * Workloads take their rounds in sweeps, so whatever slows the machine for a while slows a sweep's
 * rounds together. The product is therefore taken sweep by sweep, and its interval over sweeps. */
#ifndef SL_STATS_GEOMETRIC_MEAN_H
#define SL_STATS_GEOMETRIC_MEAN_H

#include "analysis/stats/statistics.h"
#include "system/error.h"

/* Multiplies *product (NULL: 1) by `factor` to a power. Both are of double: a logarithm for each
 * round. Where one has a multiple of the other's rounds, they count by their mean in each sweep;
 * rounds left over at the end do not count. */
void sl_multiply_rounds(GArray **product, const GArray *factor, double power);

/* Starts as zeros. */
typedef struct {
    GArray *product;
    double weight;
} sl_geometric_mean;

void sl_geometric_mean_add(sl_geometric_mean *mean, const GArray *factor, double weight);

/* Of double: the mean's logarithm in each sweep. */
GArray *sl_geometric_mean_rounds(const sl_geometric_mean *mean);

/* With its 95% interval; all NaN if nothing was added. */
sl_estimate sl_geometric_mean_estimate(const sl_geometric_mean *mean);

void sl_geometric_mean_clear(sl_geometric_mean *mean);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_geometric_mean, sl_geometric_mean_clear)

#endif
