/* How steady the machine was during a run. */
#ifndef SL_ANALYSIS_RESULTS_NOISE_H
#define SL_ANALYSIS_RESULTS_NOISE_H

#include "bench/results/results.h"

#define SL_ANY_WORKLOAD UINT32_MAX

/* Of double: one gauge, by its offsetof in sl_round, in each round of a workload that has it. */
GArray *sl_gauge_readings(const sl_run *run, size_t gauge, uint32_t workload);

/* Their median, or NaN. */
double sl_gauge(const sl_run *run, size_t gauge, uint32_t workload);

typedef struct {
    double spread;    /* a typical cell's deviation between rounds */
    double preempted; /* the share of samples */
    double drift;     /* of the calibration loop, from its 10th to its 90th percentile */
    char *message;    /* NULL unless the run was noisy */
} sl_noise;

/* `times` holds each cell's sl_round_times. Where the core was sometimes shared, `steady` holds
 * those of one state, and only what sharing leaves unexplained counts as noise; else it is NULL.
 * The caller frees the message. */
sl_noise sl_run_noise(const sl_run *run, const GPtrArray *times, const GPtrArray *steady);

json_t *sl_noise_json(const sl_noise *noise);

#endif
