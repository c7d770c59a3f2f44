/* Workloads that replay the calls of a recorded program. */
#ifndef SL_BENCH_WORKLOAD_RECORDED_H
#define SL_BENCH_WORKLOAD_RECORDED_H

#include "bench/calls/calls.h"
#include "bench/workload/build.h"

/* The halves take runs of consecutive calls in turn. If a needle has one sampled call, both have
 * it, and their `recorded.whole` is true. */
typedef enum { SL_WHOLE_SAMPLE, SL_TRAINING_HALF, SL_HELD_OUT_HALF } sl_sample_part;

#define SL_MOST_RACED_NEEDLES 32

/* One for each of the `most` needles that took libc longest, in that order; owned by the array.
 * Each seeks the first match in its sampled calls, in the program's order. Of `conditions`, the
 * mode and the case are not used. It is an error if there is no call to replay. */
GPtrArray *sl_recorded_workloads(const sl_recording *recording, const sl_conditions *conditions,
                                 sl_sample_part part, size_t most, GError **error);

#endif
