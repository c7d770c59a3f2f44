#include "analysis/explain/explain.h"

#include "analysis/stats/timing.h"
#include "bench/counting/count.h"
#include "bench/counting/hot_loop.h"
#include "system/process.h"
#include "toolchain/catalog/outside/adapter.h"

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
        if (workloads.ignore_case)
            sl_prefer_caseless_call(variant);
        variant->named = true;
        g_ptr_array_add(grid->variants, variant);
    }
    if (!workloads.patterns && !workloads.hex_patterns && !workloads.pattern_file &&
        !workloads.lengths)
        workloads.lengths = "8";
    return sl_measure_parse(measure, &grid->measure, error) &&
           (grid->workloads = sl_workloads_make(&workloads, error));
}

static void clear_explanation(void *data) {
    sl_explanation *explanation = data;
    sl_reasons_clear(&explanation->reasons);
    json_decref(explanation->loops[0]);
    json_decref(explanation->loops[1]);
}

static sl_explanation explain_pair(const sl_explained_run *result, sl_cell *const *pair) {
    return (sl_explanation){sl_find_reasons(sl_ranking_row(result->ranking, pair[0]->id),
                                            sl_ranking_row(result->ranking, pair[1]->id),
                                            sl_cell_ratio(pair[1], pair[0], 1)),
                            {sl_session_hot_loop(result->session, pair[0]),
                             sl_session_hot_loop(result->session, pair[1])}};
}

/* A PMU counts events, but only the model of the core says what each costs. */
static bool trace_as_well(sl_session *session, const sl_counter_request *asked,
                          const GPtrArray *cells, double deadline, GError **error) {
    const sl_measure *measure = sl_session_measure(session);
    if (sl_counter_source_asked(asked) || !sl_counter_source_of(measure->counters)->hardware)
        return true;
    g_autoptr(json_t) traced =
        sl_counters_test(&(sl_counter_request){.source = "traced"}, measure->cpu, NULL);
    return !traced || sl_session_count(session, (sl_cell *const *)cells->pdata, cells->len, traced,
                                       deadline, error);
}

bool sl_count_for_reasons(sl_session *session, const sl_counter_request *asked,
                          const GPtrArray *cells, double seconds, GError **error) {
    g_autoptr(json_t) model = json_pack("{ss}", "source", "model");
    return sl_session_count(session, (sl_cell *const *)cells->pdata, cells->len, model,
                            sl_seconds() + seconds, error) &&
           trace_as_well(session, asked, cells, sl_seconds() + seconds, error);
}

bool sl_explain(const char *const *argv, const char *const *kernels, sl_workload_request workloads,
                const sl_measure_request *measure, sl_explained_run *result, GError **error) {
    *result = (sl_explained_run){.explanations = g_array_new(FALSE, FALSE, sizeof(sl_explanation))};
    g_array_set_clear_func(result->explanations, clear_explanation);
    sl_grid *grid = &result->grid;
    if (!make_grid(grid, kernels, workloads, measure, error) ||
        !(result->session = sl_grid_run(grid, argv, measure, NULL, error)))
        return false;
    g_autoptr(GPtrArray) pairs = g_ptr_array_new();
    for (guint i = 0; i < 2 * grid->workloads->len; i++)
        g_ptr_array_add(pairs, sl_session_cell(result->session, grid->variants->pdata[i % 2],
                                               grid->workloads->pdata[i / 2]));
    sl_cell *const *cells = (sl_cell *const *)pairs->pdata;
    const double allowed = grid->measure.budget > 0 ? grid->measure.budget / 5 : model_seconds;
    if (!sl_count_for_reasons(result->session, &measure->counters, pairs, allowed, error))
        return false;
    result->ranking = sl_ranking_new(sl_session_run(result->session), NULL);
    for (guint i = 0; i < pairs->len; i += 2) {
        const sl_explanation explanation = explain_pair(result, cells + i);
        g_array_append_val(result->explanations, explanation);
    }
    return true;
}

void sl_explained_run_clear(sl_explained_run *result) {
    g_array_unref(result->explanations);
    sl_ranking_free(result->ranking);
    sl_session_free(result->session);
    sl_grid_clear(&result->grid);
}

json_t *sl_explained_run_json(const sl_explained_run *result) {
    json_t *explanations = json_array();
    for (guint i = 0; i < result->explanations->len; i++) {
        const sl_explanation *explanation = &g_array_index(result->explanations, sl_explanation, i);
        json_t *one = sl_reasons_json(&explanation->reasons);
        json_object_set_new(one, "loops",
                            json_pack("[OO]", explanation->loops[0], explanation->loops[1]));
        json_array_append_new(explanations, one);
    }
    json_t *json = sl_ranking_json(result->ranking);
    json_object_set_new(json, "explanations", explanations);
    return json;
}
