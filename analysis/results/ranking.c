#include "analysis/results/ranking.h"
#include "analysis/results/left_out.h"
#include "analysis/results/sentences.h"

/* One variant for the whole run: the first that fits the name best. */
static const sl_variant_info *find_baseline(const sl_run *run, const char *name) {
    const sl_variant_info *baseline = NULL;
    int best_fit = 0;
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_cell *cell = run->cells->pdata[i];
        const int fit = sl_cell_is_timed(cell) ? sl_variant_answers_to(cell->variant, name) : 0;
        baseline = fit > best_fit ? cell->variant : baseline;
        best_fit = MAX(best_fit, fit);
    }
    return baseline;
}

static GPtrArray *cells_by_workload(const sl_run *run) {
    GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (guint i = 0; i < run->workloads->len; i++)
        g_ptr_array_add(groups, g_ptr_array_new());
    for (guint i = 0; i < run->cells->len; i++) {
        sl_cell *cell = run->cells->pdata[i];
        g_ptr_array_add(groups->pdata[cell->workload_id], cell);
    }
    return groups;
}

/* Unless one was asked for, a program's calls are set against the function that it called. */
static const sl_variant_info *baseline_for(const sl_run *run, const sl_workload_info *workload,
                                           const char *asked, const sl_variant_info *usual) {
    return !asked && workload->needle
               ? find_baseline(run, sl_libc_kernel(workload->recorded.function))
               : usual;
}

sl_ranking *sl_ranking_new(const sl_run *run, const char *baseline) {
    baseline = baseline ? baseline : sl_json_string_at(run->notes, "baseline");
    const sl_variant_info *usual =
        find_baseline(run, baseline ? baseline : SL_USUAL_BASELINE(sl_run_ignores_case(run)));
    sl_ranking *ranking = g_new(sl_ranking, 1);
    *ranking = (sl_ranking){
        .run = run,
        .contests = g_ptr_array_new_with_free_func((GDestroyNotify)sl_contest_free),
        .rows = g_ptr_array_new(),
        .left_out = sl_left_out(run),
        .baseline = run->workloads->len > 0
                        ? baseline_for(run, run->workloads->pdata[0], baseline, usual)
                        : NULL,
        .floor_ns = sl_gauge(run, offsetof(sl_round, floor_ns), SL_ANY_WORKLOAD),
    };
    g_ptr_array_set_size(ranking->rows, (int)run->cells->len);
    g_autoptr(GPtrArray) groups = cells_by_workload(run);
    g_autoptr(GPtrArray) times = g_ptr_array_new();
    g_autoptr(GPtrArray) steady = g_ptr_array_new();
    const sl_core_states states = sl_run_core_states(run);
    for (guint w = 0; w < groups->len; w++) {
        if (((const GPtrArray *)groups->pdata[w])->len == 0)
            continue;
        sl_contest *contest = sl_contest_new(
            run, groups->pdata[w], baseline_for(run, run->workloads->pdata[w], baseline, usual),
            states.threshold);
        g_ptr_array_add(ranking->contests, contest);
        for (guint i = 0; i < contest->rows->len; i++) {
            sl_row *row = contest->rows->pdata[i];
            ranking->rows->pdata[row->cell->id] = row;
            g_ptr_array_add(times, row->times);
            g_ptr_array_add(steady, states.shared_share < 0.9 ? row->alone : row->shared);
        }
    }
    ranking->sharing = sl_find_sharing(states, ranking->contests);
    ranking->noise = sl_run_noise(run, times, ranking->sharing.message ? steady : NULL);
    return ranking;
}

void sl_ranking_free(sl_ranking *ranking) {
    if (!ranking)
        return;
    g_ptr_array_unref(ranking->contests);
    g_ptr_array_unref(ranking->rows);
    g_ptr_array_unref(ranking->left_out);
    g_free(ranking->sharing.message);
    g_free(ranking->noise.message);
    g_free(ranking);
}

const sl_contest *sl_ranking_contest(const sl_ranking *ranking, uint32_t workload_id) {
    for (guint i = 0; i < ranking->contests->len; i++) {
        const sl_contest *contest = ranking->contests->pdata[i];
        if (((const sl_row *)contest->rows->pdata[0])->cell->workload_id == workload_id)
            return contest;
    }
    return NULL;
}

const sl_row *sl_ranking_row(const sl_ranking *ranking, int64_t cell_id) {
    return cell_id >= 0 && cell_id < ranking->rows->len ? ranking->rows->pdata[cell_id] : NULL;
}

json_t *sl_row_json(const sl_contest *contest, const sl_row *row) {
    const sl_cell *cell = row->cell;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"workload", json_incref(cell->workload->json)},
        {"status", json_string(sl_row_status(row))},
        {"reason", sl_json_text(sl_row_reason(row))},
        {"matches", cell->status == SL_OK ? json_integer((json_int_t)cell->matches) : json_null()},
        {"samples", json_integer(sl_cell_measured(cell)->samples->len)},
        {"rank", row->rank ? json_integer((json_int_t)row->rank) : json_null()},
        {"metrics", sl_counts_json(row->metrics)},
        {"id", json_integer(cell->id)},
        {"workload_id", json_integer(cell->workload_id)},
        {"rounds", json_integer((json_int_t)sl_cell_rounds(cell))},
        {"same_as", cell->same_as ? json_integer(cell->same_as->id) : json_null()},
        {"details", json_incref((json_t *)row->details)},
        {"speedup", sl_estimate_json(row->speedup)},
        {"load_limit_gbps", sl_json_number(1 / contest->load_ns)},
    };
    json_t *json = json_copy(row->variant->json);
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++)
        json_object_set_new(json, members[i].key, members[i].value);
    if (sl_is_timed_by_call(cell->workload))
        json_object_set_new(json, "ns_a_call", sl_estimate_json(sl_row_speed(row)));
    if (cell->other_settings->len > 0)
        json_object_set_new(json, "setting", json_integer((json_int_t)row->setting_number));
    return json;
}

json_t *sl_run_facts_json(const sl_ranking *ranking) {
    const sl_run *run = ranking->run;
    return json_pack(
        "{sO? so so so so sb ss? so so so so}", "machine", run->machine, "command",
        sl_json_text(run->command), "command_line", sl_json_text(run->command_line), "started",
        sl_json_text(run->started), "version", sl_json_text(run->version), "finished",
        run->finished, "baseline", ranking->baseline ? ranking->baseline->label : NULL, "noise",
        sl_noise_json(&ranking->noise), "floor_ns", sl_json_number(ranking->floor_ns), "core_state",
        sl_sharing_json(&ranking->sharing), "left_out", sl_sentences_json(ranking->left_out));
}

json_t *sl_rows_json(const sl_ranking *ranking) {
    json_t *rows = json_array();
    for (guint c = 0; c < ranking->contests->len; c++) {
        const sl_contest *contest = ranking->contests->pdata[c];
        const sl_row *row = NULL;
        for (guint i = 0; i < contest->rows->len; i++)
            for (size_t n = 0; (row = sl_row_at_setting(contest->rows->pdata[i], n)); n++)
                json_array_append_new(rows, sl_row_json(contest, row));
    }
    return rows;
}

json_t *sl_ranking_json(const sl_ranking *ranking) {
    json_t *json =
        json_pack("{sO? so}", "machine", ranking->run->machine, "rows", sl_rows_json(ranking));
    json_object_update_new(json, sl_run_facts_json(ranking));
    return json;
}
