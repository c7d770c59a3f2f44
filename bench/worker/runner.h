/* One loaded kernel on one fixture: the calls that checking, timing and counting all go through. */
#ifndef SL_BENCH_WORKER_RUNNER_H
#define SL_BENCH_WORKER_RUNNER_H

#include "bench/worker/fixture.h"

/* Jobs `from` to `to` - 1. */
typedef struct {
    size_t from, to;
} sl_jobs;

typedef struct {
    const sl_kernel *kernel;
    const sl_fixture *fixture;
    const sl_layout *layout;
    size_t code_bytes;
    bool seeks_nul; /* it needs lengths, and the caller has only C strings: so it pays for strlen */
    /* `slots` sets of tables, `stride` bytes apart. Runners share them, so prepare before use. */
    uint8_t *tables;
    size_t stride, slots;
} sl_runner;

/* Loads the request's cell `cell` at a code offset, and blames it from then on.
 * Returns why it cannot run this workload (to be freed), or NULL. */
char *sl_runner_load(sl_runner *runner, sl_worker *worker, size_t cell, size_t offset);

/* Likewise, for a kernel of the worker's own. */
char *sl_runner_open(sl_runner *runner, sl_fixture *fixture, const sl_kernel *kernel);

void sl_runner_prepare(const sl_runner *runner, const sl_layout_job *job, size_t slot);
void sl_runner_release(const sl_runner *runner, size_t slot);

/* Searches one text with prepared tables. The result is the count, or in SL_FIRST the offset + 1
 * (0 for none); from outside code it may be SL_DECLINED. In SL_ALL, `digest` (or NULL) takes in
 * every offset. */
size_t sl_runner_search(const sl_runner *runner, const sl_layout_job *job, size_t slot,
                        const sl_string *text, uint64_t *digest);

/* The sum of the results of `jobs`, `iterations` times over, preparing before every search. */
uint64_t sl_runner_run(const sl_runner *runner, sl_jobs jobs, size_t iterations);

/* The same, once, for at most `slots` jobs that were prepared in slots 0, 1, ... */
uint64_t sl_runner_run_prepared(const sl_runner *runner, sl_jobs jobs);

static inline uint64_t sl_mix_in(uint64_t digest, uint64_t value) {
    return (digest ^ digest >> 29 ^ (value + 1)) * UINT64_C(0x9e3779b97f4a7c15);
}

#endif
