/* The plain search that every kernel's answers on a workload are compared with. */
#ifndef SL_BENCH_WORKER_TIMING_REFERENCE_H
#define SL_BENCH_WORKER_TIMING_REFERENCE_H

#include "bench/worker/runner.h"

typedef struct sl_reference sl_reference;

/* For one pattern of the runner's layout. */
sl_reference *sl_reference_new(const sl_runner *runner, sl_string pattern);

/* Answers as sl_runner_search does. Without don't-care symbols, it takes linear time. */
size_t sl_reference_search(const sl_reference *self, sl_string text, uint64_t *digest);

void sl_reference_free(sl_reference *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_reference, sl_reference_free)

#endif
