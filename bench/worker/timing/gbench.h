/* Google Benchmark, as one C call that times one sample. */
#ifndef SL_BENCH_WORKER_TIMING_GBENCH_H
#define SL_BENCH_WORKER_TIMING_GBENCH_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Runs all the iterations. Under manual timing it returns the nanoseconds that count. */
typedef double sl_gbench_body(void *context, size_t iterations);

typedef struct {
    double real_ns, cpu_ns;
} sl_gbench_time;

sl_gbench_time sl_gbench_sample(sl_gbench_body *body, void *context, size_t iterations,
                                bool manual);

#ifdef __cplusplus
}
#endif

#endif
