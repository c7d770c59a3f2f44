/* Times one sample, with the timer's own cost taken out. */
#ifndef SL_BENCH_WORKER_TIMING_SAMPLER_H
#define SL_BENCH_WORKER_TIMING_SAMPLER_H

#include "bench/worker/runner.h"

typedef struct {
    double ns, lost_ns; /* as in sl_sample */
    uint64_t checksum;  /* the sum of all results */
} sl_timing;

/* Untimed preparation and eviction, where the workload asks for them, happen inside. */
sl_timing sl_take_sample(const sl_runner *runner, sl_jobs jobs, size_t iterations);

/* Preparing each pattern of one set once. */
double sl_time_preparation(const sl_runner *runner);

double sl_now_ns(void);

/* A clock that stops only while another process has the CPU. Time that a kernel spends waiting is
 * its own, and so is that of its threads. Where it has waited since the last reading, nothing tells
 * preemption apart, so all that time counts. */
double sl_own_ns(void);

#endif
