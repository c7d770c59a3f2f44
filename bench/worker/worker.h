/* The worker: a short-lived process that runs kernels and returns raw numbers.
 * bench/launch/protocol.h has the messages. It frees only what a long task would pile up. */
#ifndef SL_BENCH_WORKER_WORKER_H
#define SL_BENCH_WORKER_WORKER_H

#include "bench/launch/protocol.h"
#include "system/json.h"
#include "system/random.h"

#include <stdbool.h>

typedef struct {
    json_t *task, *workloads, *cells;
    int files[SL_FILES];
    sl_heartbeat *heartbeat;
    sl_random random; /* from the task's seed */
} sl_worker;

typedef struct {
    const char *name;
    void (*run)(sl_worker *worker);
} sl_task;

/* Runs the task that the request names, and ends. */
G_GNUC_NORETURN void sl_worker_main(int argc, char **argv, const sl_task *tasks, size_t count);

/* Says that all went well, and exits without running any kernel's destructors. */
G_GNUC_NORETURN void sl_worker_end(sl_worker *worker);

/* For a fault of the worker's own: prints it and exits. */
G_GNUC_NORETURN void sl_worker_fail(sl_worker *worker, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* From now on a crash is this cell's (or SL_NO_CELL's), and its timeout starts afresh. */
static inline void sl_worker_blame(sl_worker *worker, int64_t cell) {
    worker->heartbeat->cell = cell;
    worker->heartbeat->beats++;
}

/* Sends `reply`, with "cell" added, and takes the reference. */
void sl_worker_reply(sl_worker *worker, int64_t cell, json_t *reply);

/* A whole number in a part of the request. */
size_t sl_request_size(const json_t *object, const char *key);

/* The tasks. */
void sl_task_check(sl_worker *worker);
void sl_task_round(sl_worker *worker);
void sl_task_count(sl_worker *worker);
void sl_task_trace(sl_worker *worker);
void sl_task_profile(sl_worker *worker);

#endif
