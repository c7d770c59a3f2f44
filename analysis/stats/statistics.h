/* Statistics, as pure functions of arrays. */
#ifndef SL_ANALYSIS_STATS_STATISTICS_H
#define SL_ANALYSIS_STATS_STATISTICS_H

#include <stddef.h>

#include "system/json.h"

/* NaN stands for what the data cannot give: all three with no data, the ends with too little. */
typedef struct {
    double value, low, high;
} sl_estimate;

double sl_median(const double *values, size_t count);
double sl_quantile(const double *values, size_t count, double share);
double sl_weighted_median(const double *values, const double *weights, size_t count);

/* The t that leaves probability `tail` above it. */
double sl_student_t(double tail, double degrees);

/* The mean, with a t interval that is 95% sure for `comparisons` such intervals together. */
sl_estimate sl_mean(const double *values, size_t count, size_t comparisons);

/* The difference of two independent means, likewise (Welch). */
sl_estimate sl_mean_difference(const double *left, size_t left_count, const double *right,
                               size_t right_count, size_t comparisons);

/* From logarithms back to ratios. */
sl_estimate sl_exp(sl_estimate logarithm);

/* {"value", "low", "high"}, or null if it has no value; and back. */
json_t *sl_estimate_json(sl_estimate estimate);
sl_estimate sl_estimate_from_json(const json_t *json);

#endif
