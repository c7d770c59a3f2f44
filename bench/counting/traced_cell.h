/* One variant on one workload under one simulated setting, for a close look through the tracer. */
#ifndef SL_BENCH_COUNTING_TRACED_CELL_H
#define SL_BENCH_COUNTING_TRACED_CELL_H

#include "bench/session/session.h"
#include "bench/workload/request.h"
#include "toolchain/catalog/matrix.h"

/* As typed. */
typedef struct {
    const char *const *argv; /* the command line, from the command's name on */
    const char *kernel;
    sl_matrix_request matrix;
    sl_workload_request workload;
    sl_measure_request measure;
} sl_traced_cell_request;

typedef struct {
    sl_session *session;
    const sl_cell *cell; /* which has been checked, and is ok */
    const sl_variant *variant;
    const sl_workload *workload;
    const json_t *counters;
    GPtrArray *variants, *workloads; /* which own those */
} sl_traced_cell;

/* Builds and checks it. Without patterns or lengths, the patterns have 8 bytes. */
bool sl_traced_cell_open(sl_traced_cell *traced, sl_traced_cell_request request, GError **error);
void sl_traced_cell_clear(sl_traced_cell *traced);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_traced_cell, sl_traced_cell_clear)

/* The reply of a worker to `task`, which it takes, on the code of `build`. If the worker's output
 * has lost its reader, that is {"errno": EPIPE}. */
json_t *sl_traced_cell_follow(const sl_traced_cell *traced, const sl_variant *build, json_t *task,
                              GError **error);

#endif
