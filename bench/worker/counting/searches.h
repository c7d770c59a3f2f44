/* A cell's searches as a piece of work for the counter sources, in the workload's cache state. */
#ifndef SL_BENCH_WORKER_COUNTING_SEARCHES_H
#define SL_BENCH_WORKER_COUNTING_SEARCHES_H

#include "bench/worker/runner.h"
#include "counters/model/locality.h"
#include "counters/work.h"

/* With warm caches a piece is a job. Otherwise it is one search, as in a timed sample. */
typedef struct {
    sl_runner runner;
    /* Whose caches to warm and evict: the simulator's, a trace's, or the real ones. */
    enum { SL_CACHES_REAL, SL_CACHES_SIMULATED, SL_CACHES_TRACED } caches;
    sl_locality *locality; /* of a trace; NULL if it has no caches */

    size_t job, first_search; /* the job of the last piece, and the number of its first search */
    const sl_string *text;
    const sl_layout_job *prepared; /* whose tables slot 0 holds, or NULL */
} sl_searches;

sl_work sl_searches_work(sl_searches *searches);

/* Releases what the last piece left prepared. */
void sl_searches_end(sl_searches *searches);

/* A model with the ranges of their text and patterns. */
sl_model sl_searches_model(const sl_searches *searches);

/* Loads the request's model build `cell`. Returns why it has no counts (to be freed), or NULL. */
char *sl_searches_load_model(sl_searches *searches, sl_worker *worker, size_t cell);

#endif
