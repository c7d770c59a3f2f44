/* Puts the caches into the state that a workload asks for. Never called inside a timed span. */
#ifndef SL_BENCH_WORKER_CACHES_H
#define SL_BENCH_WORKER_CACHES_H

#include "bench/worker/runner.h"

/* Loads the jobs' texts, and clears what an earlier kernel left in their padding. */
void sl_warm_texts(const sl_runner *runner, sl_jobs jobs);

/* Evicts what the fixture's cache state calls cold, before one search with the tables of slot 0. */
void sl_evict(const sl_runner *runner, const sl_layout_job *job, const sl_string *text);

/* After that, if the fixture has a caller: loads the text and pattern, unless they are to be cold,
 * and then reads the caller's own memory. */
void sl_run_caller(const sl_runner *runner, const sl_layout_job *job, const sl_string *text);

#endif
