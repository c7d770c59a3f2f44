/* A cell's searches as a piece of work for the counter sources, in the workload's cache state. */
#ifndef SL_BENCH_WORKER_COUNTING_SEARCHES_H
#define SL_BENCH_WORKER_COUNTING_SEARCHES_H

#include "bench/worker/runner.h"
#include "counters/model/locality.h"
#include "counters/work.h"

/* With warm caches and no caller a piece is a job. Otherwise it is one search, as in a timed
 * sample. */
typedef struct {
    _Alignas(4096) sl_runner runner;
    /* Caches are warmed and flushed as in a timed sample, unless one of these says otherwise. */
    void (*evict)(const void *start, size_t bytes); /* of a source that does not see flushes */
    bool model_build;
    sl_locality *locality; /* a model build's caches, or NULL */

    size_t job, first_search; /* the job of the last piece, and the number of its first search */
    const sl_layout_job *prepared; /* whose tables slot 0 holds, or NULL */
    uint64_t answer;               /* of the searches since it was last taken */

    /* Copies of what a single search reads. On the heap they would lie in other lines and sets in
     * every process, and so would give other misses. */
    sl_layout_job settled;
    sl_string text;
    sl_fixture fixture;
} sl_searches;

sl_work sl_searches_work(sl_searches *searches);

/* Releases what the last piece left prepared. */
void sl_searches_end(sl_searches *searches);

/* A model with the ranges of their text and patterns. */
sl_model sl_searches_model(const sl_searches *searches);

/* Loads the request's model build `cell`. Returns why it has no counts (to be freed), or NULL. */
char *sl_searches_load_model(sl_searches *searches, sl_worker *worker, size_t cell);

#endif
