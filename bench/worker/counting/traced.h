/* The tasks that follow one cell's timed code through the tracer. Each takes {"counters"}, and
 * replies {"reason"} if it fails. */
#ifndef SL_BENCH_WORKER_COUNTING_TRACED_H
#define SL_BENCH_WORKER_COUNTING_TRACED_H

#include "bench/worker/worker.h"

/* "export": {"format" (an sl_trace_format), "output" (a descriptor)}.
 * Replies {"counts", "records", "errno"}. */
void sl_task_export(sl_worker *worker);

/* "annotate". Replies {"counts", "instructions": [[object, address in it, [counts]]]}, where the
 * object is an escaped path, or "" for the worker itself. */
void sl_task_annotate(sl_worker *worker);

#endif
