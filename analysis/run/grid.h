/* The plan of `run`: every variant on every workload. */
#ifndef SL_ANALYSIS_RUN_GRID_H
#define SL_ANALYSIS_RUN_GRID_H

#include "bench/session/session.h"
#include "bench/workload/request.h"
#include "toolchain/catalog/matrix.h"

#define SL_MOST_CELLS 200000

typedef struct {
    GPtrArray *variants, *workloads;
    GHashTable *entrants; /* of a replay: see sl_enters; or NULL */
    char *baseline;       /* its label, if one was asked for */
    sl_measure measure;
    double started;
} sl_grid;

/* A `baseline` that the selection lacks is added to it. Clear the grid whatever this returns. */
bool sl_grid_make(sl_grid *grid, const sl_matrix_request *matrix,
                  const sl_workload_request *workloads, const sl_measure_request *measure,
                  const char *baseline, GError **error);

void sl_grid_clear(sl_grid *grid);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_grid, sl_grid_clear)

typedef struct {
    size_t cells;
    size_t builds;        /* that need a compiler */
    double seconds;       /* a guess from sizes alone */
    GPtrArray *workloads; /* of sl_workload_info */
} sl_forecast;

sl_forecast sl_grid_forecast(const sl_grid *grid, const sl_measure_request *measure);
void sl_forecast_clear(sl_forecast *forecast);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_forecast, sl_forecast_clear)

/* Builds, checks, times and counts. The session comes back finished. */
sl_session *sl_grid_run(sl_grid *grid, const char *const *argv, const sl_measure_request *measure,
                        const char *path, GError **error);

#endif
