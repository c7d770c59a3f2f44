/* From samples to times, ratios and winners. */
#ifndef SL_ANALYSIS_STATS_TIMING_H
#define SL_ANALYSIS_STATS_TIMING_H

#include "analysis/stats/statistics.h"
#include "bench/results/results.h"

#define SL_USUAL_BASELINE(ignore_case) ((ignore_case) ? "strcasestr" : "libc")
#define SL_LEAST_EFFECT 1.02 /* a winner is ahead by this, and by more than the interval */

typedef struct {
    uint32_t round;
    double log_ns; /* of one set of the workload */
} sl_round_time;

/* Of sl_round_time, by round: all that the functions below look at. */
GArray *sl_round_times(const sl_cell *cell);

/* The samples whose width is at least `least` and below `below`. */
typedef struct {
    double least, below;
    bool in_cycles; /* of the clock rate beside each sample, and not in nanoseconds */
} sl_sample_choice;

/* Likewise from those samples alone, for the rounds that have any. */
GArray *sl_round_times_of(const sl_cell *cell, sl_sample_choice choice);

/* time_ns, with its 95% interval over rounds. */
sl_estimate sl_times_mean(const GArray *times);
sl_estimate sl_cell_time(const sl_cell *cell);

/* Time of `left` over time of `right`: paired by round where they ran together. */
sl_estimate sl_times_ratio(const GArray *left, const GArray *right, size_t comparisons);
sl_estimate sl_cell_ratio(const sl_cell *left, const sl_cell *right, size_t comparisons);

/* Of double: the logarithm of the time in each round, or of the ratio in each shared round.
 * Times that share no two rounds give one ratio, of their means. */
GArray *sl_log_times(const GArray *times);
GArray *sl_log_ratios(const GArray *left, const GArray *right);

/* A ratio of times from different runs, whose round numbers mean nothing to each other. */
sl_estimate sl_times_unpaired_ratio(const GArray *left, const GArray *right, size_t comparisons);

/* For a ratio of times: -1 if `left` is shown to be faster, 1 if slower, else 0. */
int sl_ratio_sign(sl_estimate ratio);

/* Whether `left` is shown to be slower: by that rule, or else by a gap between all their rounds
 * that no process's luck explains. One or two rounds give no useful interval, but may show that. */
bool sl_times_are_slower(const GArray *left, const GArray *right, size_t comparisons);

#endif
