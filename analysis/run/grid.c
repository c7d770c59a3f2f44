#include "analysis/run/grid.h"

#include "analysis/run/entrants.h"
#include "bench/counting/count.h"
#include "bench/verify/outside.h"
#include "system/process.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/outside/adapter.h"

#include <math.h>
#include <string.h>

enum { USUAL_ROUNDS = 6, MOST_FREE_ROUNDS = 48, MOST_BUDGET_ROUNDS = 1000 };
/* Rounds beyond the usual are taken while the whole race stays this short. */
static const double free_seconds = 0.7;
/* The first workload gets this long, however small the budget. */
static const double least_seconds = 1;
/* What a simulation that nobody asked for by name may add to a run. */
static const double unasked_count_seconds = 30;

static bool add_baseline(sl_grid *grid, const char *baseline, bool ignore_case, GError **error) {
    g_autoptr(sl_variant) wanted = sl_variant_new(baseline, error);
    if (!wanted)
        return false;
    if (ignore_case)
        sl_prefer_caseless_call(wanted);
    grid->baseline = sl_variant_label(wanted);
    g_autofree char *spec = sl_variant_spec(wanted);
    for (guint i = 0; i < grid->variants->len; i++) {
        const sl_variant *variant = grid->variants->pdata[i];
        g_autofree char *other = sl_variant_spec(variant);
        if (strcmp(spec, other) == 0 || strcmp(baseline, variant->source->name) == 0) {
            g_free(grid->baseline);
            grid->baseline = g_strdup(strcmp(spec, other) == 0 ? spec : baseline);
            return true;
        }
    }
    wanted->named = true;
    g_ptr_array_add(grid->variants, g_steal_pointer(&wanted));
    return true;
}

bool sl_grid_make(sl_grid *grid, const sl_matrix_request *matrix,
                  const sl_workload_request *workloads, const sl_measure_request *measure,
                  const char *baseline, GError **error) {
    *grid = (sl_grid){.started = sl_seconds()};
    sl_matrix_request request = *matrix;
    request.ignore_case = workloads->ignore_case;
    if (!sl_measure_parse(measure, &grid->measure, error) ||
        !(grid->variants = sl_matrix_expand(&request, error)) ||
        (baseline && !add_baseline(grid, baseline, workloads->ignore_case, error)) ||
        !(grid->workloads = sl_workloads_make(workloads, error)))
        return false;
    if (workloads->calls &&
        ((!matrix->kernels && !sl_add_preloaded_library(grid->variants, error)) ||
         !(grid->entrants = sl_add_replay_entrants(grid->variants, grid->workloads, error))))
        return false;
    return (size_t)grid->variants->len * grid->workloads->len <= SL_MOST_CELLS ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "%u variants on %u workloads pass the limit of %d cells; split the run",
                   grid->variants->len, grid->workloads->len, SL_MOST_CELLS);
}

void sl_grid_clear(sl_grid *grid) {
    g_clear_pointer(&grid->variants, g_ptr_array_unref);
    g_clear_pointer(&grid->workloads, g_ptr_array_unref);
    g_clear_pointer(&grid->entrants, g_hash_table_unref);
    g_clear_pointer(&grid->baseline, g_free);
}

/* What a typical scalar kernel, build and simulation cost. */
static const double seconds_a_byte = 0.6e-9, simulated_seconds_a_byte = 20e-9,
                    seconds_a_build = 0.3, seconds_a_caller_byte = 0.02e-9;

static size_t rivals_on(const sl_grid *grid, const sl_workload *workload) {
    size_t rivals = 0;
    for (guint i = 0; i < grid->variants->len; i++)
        rivals += sl_enters(grid->entrants, grid->variants->pdata[i], workload);
    return rivals;
}

/* A guess at one round of every cell, from sizes alone. */
static double round_seconds(const sl_grid *grid) {
    double seconds = 0;
    for (guint i = 0; i < grid->workloads->len; i++) {
        g_autoptr(sl_workload_info) workload = sl_workload_info_of(grid->workloads->pdata[i]);
        const double caller_bytes =
            (double)(workload->patterns * workload->spans) * (double)workload->environment.between;
        const double set =
            sl_searched_bytes(workload) * seconds_a_byte + caller_bytes * seconds_a_caller_byte;
        seconds += (double)rivals_on(grid, grid->workloads->pdata[i]) *
                   fmax(set * (double)workload->rotation, 1.25 * sl_least_round_seconds(1));
    }
    return seconds;
}

static double counting_seconds(const sl_measure_request *measure, double bytes, double round) {
    const sl_counter_source *source = sl_counter_source_asked(&measure->counters);
    const double simulated = bytes * simulated_seconds_a_byte / g_get_num_processors();
    if (!source)
        return fmin(simulated, unasked_count_seconds);
    return source->slow ? simulated : source->hardware ? 3 * round : 0;
}

sl_forecast sl_grid_forecast(const sl_grid *grid, const sl_measure_request *measure) {
    sl_forecast forecast = {
        .workloads = g_ptr_array_new_with_free_func((GDestroyNotify)sl_workload_info_free)};
    for (guint i = 0; i < grid->variants->len; i++)
        forecast.builds += sl_needs_compiling(grid->variants->pdata[i]);
    double bytes = 0;
    for (guint i = 0; i < grid->workloads->len; i++) {
        g_ptr_array_add(forecast.workloads, sl_workload_info_of(grid->workloads->pdata[i]));
        const size_t rivals = rivals_on(grid, grid->workloads->pdata[i]);
        forecast.cells += rivals;
        bytes += (double)rivals * sl_searched_bytes(forecast.workloads->pdata[i]);
    }
    const double round = round_seconds(grid);
    const double rounds =
        grid->measure.rounds ? (double)grid->measure.rounds : (double)USUAL_ROUNDS;
    const double seconds = (double)forecast.builds * seconds_a_build / g_get_num_processors() +
                           (1 + rounds) * round + counting_seconds(measure, bytes, round);
    forecast.seconds = grid->measure.budget > 0 ? grid->measure.budget : ceil(seconds);
    return forecast;
}

void sl_forecast_clear(sl_forecast *forecast) {
    g_clear_pointer(&forecast->workloads, g_ptr_array_unref);
}

/* When a share of the budget is spent. */
static double deadline(const sl_grid *grid, double share) {
    return grid->measure.budget > 0 ? grid->started + share * grid->measure.budget
                                    : (double)INFINITY;
}

static char *hash_inputs(const sl_grid *grid) {
    GString *hashes = g_string_new(NULL);
    for (guint i = 0; i < grid->workloads->len; i++)
        sl_workload_add_hashes(grid->workloads->pdata[i], hashes);
    return g_string_free(hashes, FALSE);
}

/* Builds may take all but the time to check every cell and time it twice. */
static double build_deadline(const sl_grid *grid) {
    const double needed = 3 * round_seconds(grid);
    return deadline(grid, CLAMP(0.9 - needed / fmax(grid->measure.budget, 1e-9), 1.0 / 3, 0.85));
}

static bool all_built(const sl_grid *grid) {
    for (guint i = 0; i < grid->variants->len; i++)
        if (((const sl_variant *)grid->variants->pdata[i])->code.state == SL_UNBUILT)
            return false;
    return true;
}

/* Workload by workload, so that a budget which ends early leaves whole races. */
static bool time_twice(const sl_grid *grid, sl_session *session, const GPtrArray *all,
                       size_t rounds, GError **error) {
    sl_session_limit_passes(session, grid->measure.budget / 4 / all->len);
    sl_cell *const *cells = (sl_cell *const *)all->pdata;
    for (guint w = 0; w < grid->workloads->len; w++) {
        const size_t rivals = rivals_on(grid, grid->workloads->pdata[w]);
        if (!sl_session_rounds(
                session, cells, rivals, rounds,
                fmax(deadline(grid, 0.95), w == 0 ? sl_seconds() + least_seconds : 0), error))
            return false;
        cells += rivals;
    }
    return true;
}

static bool time_cells(const sl_grid *grid, sl_session *session, const GPtrArray *all, double end,
                       GError **error) {
    sl_cell *const *cells = (sl_cell *const *)all->pdata;
    const size_t asked = grid->measure.rounds;
    if (grid->measure.budget == 0) {
        const double free_end = sl_seconds() + free_seconds;
        return sl_session_rounds(session, cells, all->len, asked ? asked : USUAL_ROUNDS, INFINITY,
                                 error) &&
               sl_session_rounds(session, cells, all->len, asked ? asked : MOST_FREE_ROUNDS,
                                 free_end, error);
    }
    /* An interval needs two rounds. More come only once every variant has been built. */
    const size_t most = asked ? asked : MOST_BUDGET_ROUNDS;
    return time_twice(grid, session, all, MIN(most, 2), error) &&
           (!all_built(grid) || sl_session_rounds(session, cells, all->len, most, end, error)) &&
           sl_session_give_up(session, cells, all->len, error);
}

static bool measure_cells(const sl_grid *grid, sl_session *session, const GPtrArray *all,
                          bool source_named, GError **error) {
    const sl_counter_source *source = sl_counter_source_of(sl_session_measure(session)->counters);
    if (!time_cells(grid, session, all,
                    deadline(grid, source->subject == SL_COUNTS_NOTHING ? 0.95 : 0.6), error))
        return false;
    const bool unasked = !source_named && grid->measure.budget == 0 && source->slow;
    return sl_session_count(session, (sl_cell *const *)all->pdata, all->len, NULL,
                            unasked ? sl_seconds() + unasked_count_seconds : deadline(grid, 0.97),
                            error);
}

sl_session *sl_grid_run(sl_grid *grid, const char *const *argv, const sl_measure_request *measure,
                        const char *path, GError **error) {
    sl_variant *const *variants = (sl_variant *const *)grid->variants->pdata;
    if (!sl_build(variants, grid->variants->len, build_deadline(grid), error) ||
        !sl_examine_outside(variants, grid->variants->len, error))
        return NULL;
    g_autofree char *inputs = hash_inputs(grid);
    g_autoptr(sl_session) session =
        sl_session_open_plan((sl_plan){argv, inputs, grid->variants}, measure, path, error);
    if (!session || (grid->baseline &&
                     !sl_session_note(session, "baseline", sl_json_text(grid->baseline), error)))
        return NULL;
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    for (guint w = 0; w < grid->workloads->len; w++)
        for (guint v = 0; v < grid->variants->len; v++)
            if (sl_enters(grid->entrants, grid->variants->pdata[v], grid->workloads->pdata[w]))
                g_ptr_array_add(cells, sl_session_cell(session, grid->variants->pdata[v],
                                                       grid->workloads->pdata[w]));
    const bool source_named = sl_counter_source_asked(&measure->counters) != NULL;
    if (!measure_cells(grid, session, cells, source_named, error) ||
        !sl_session_conclude(session, NULL, error))
        return NULL;
    return g_steal_pointer(&session);
}
