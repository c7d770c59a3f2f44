#include "analysis/explain/explain.h"

#include "analysis/explain/reasons.h"
#include "analysis/results/rows.h"
#include "analysis/stats/timing.h"
#include "bench/counting/count.h"
#include "bench/counting/hot_loop.h"
#include "system/process.h"

#include <math.h>

/* A model count that is still running by then would say little that a shorter text does not. */
static const double model_seconds = 30;

static bool make_grid(sl_grid *grid, const char *const *kernels, sl_workload_request workloads,
                      const sl_measure_request *measure, GError **error) {
    *grid = (sl_grid){.started = sl_seconds(),
                      .variants = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free)};
    for (size_t i = 0; i < 2; i++) {
        sl_variant *variant = sl_variant_new(kernels[i], error);
        if (!variant)
            return false;
        variant->named = true;
        g_ptr_array_add(grid->variants, variant);
    }
    if (!workloads.patterns && !workloads.hex_patterns && !workloads.pattern_file &&
        !workloads.lengths)
        workloads.lengths = "8";
    return sl_measure_parse(measure, &grid->measure, error) &&
           (grid->workloads = sl_workloads_make(&workloads, error));
}

static const json_t *row_of(const json_t *results, const sl_cell *cell) {
    const json_t *rows = json_object_get(results, "rows");
    size_t i = 0;
    while (i < json_array_size(rows) &&
           sl_json_number_at(json_array_get(rows, i), "id") != cell->id)
        i++;
    return json_array_get(rows, i);
}

static json_t *explain_pair(const sl_session *session, const json_t *results,
                            sl_cell *const *pair) {
    json_t *explanation = sl_explain_rows(row_of(results, pair[0]), row_of(results, pair[1]),
                                          sl_cell_ratio(pair[1], pair[0], 1));
    json_object_set_new(explanation, "loops",
                        json_pack("[oo]", sl_session_hot_loop(session, pair[0]),
                                  sl_session_hot_loop(session, pair[1])));
    return explanation;
}

json_t *sl_explain(const char *const *argv, const char *const *kernels,
                   sl_workload_request workloads, const sl_measure_request *measure, bool *failed,
                   GError **error) {
    g_auto(sl_grid) grid;
    g_autoptr(sl_session) session = make_grid(&grid, kernels, workloads, measure, error)
                                        ? sl_grid_run(&grid, argv, measure, NULL, error)
                                        : NULL;
    if (!session)
        return NULL;
    g_autoptr(GPtrArray) pairs = g_ptr_array_new();
    for (guint i = 0; i < 2 * grid.workloads->len; i++)
        g_ptr_array_add(pairs, sl_session_cell(session, grid.variants->pdata[i % 2],
                                               grid.workloads->pdata[i / 2]));
    sl_cell *const *cells = (sl_cell *const *)pairs->pdata;
    g_autoptr(json_t) model = json_pack("{ss}", "source", "model");
    const double allowed = grid.measure.budget > 0 ? grid.measure.budget / 5 : model_seconds;
    if (!sl_session_count(session, cells, pairs->len, model, sl_seconds() + allowed, error))
        return NULL;

    json_t *results = sl_run_rows(sl_session_run(session), NULL), *explanations = json_array();
    for (guint i = 0; i < pairs->len; i += 2)
        json_array_append_new(explanations, explain_pair(session, results, cells + i));
    json_object_set_new(results, "explanations", explanations);
    *failed = sl_run_has_failures(sl_session_run(session));
    return results;
}
