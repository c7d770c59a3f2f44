#include "analysis/report/cycles_table.h"

#include "analysis/results/captions.h"
#include "analysis/results/cycle_split.h"

#include <math.h>

static json_t *figure_json(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *row_json(const sl_contest *contest, const sl_row *row, const sl_row_cycles *split) {
    const sl_workload_info *workload = contest->workload;
    const bool per_call = sl_is_timed_by_call(workload), per_pattern = workload->mode == SL_FIRST;
    const double units = per_call      ? sl_calls_in_pass(workload)
                         : per_pattern ? (double)workload->patterns
                                       : sl_searched_bytes(workload);
    json_t *cells =
        json_pack("[ssssoo]", sl_caption_condition(contest), sl_caption_length(contest),
                  sl_marked_label(row->variant),
                  per_call      ? "call"
                  : per_pattern ? "pattern"
                                : "byte",
                  figure_json(split->timed / units), figure_json(split->modelled / units));
    for (size_t cause = 0; cause < SL_CAUSES; cause++)
        json_array_append_new(cells,
                              json_sprintf("%.0f%%", 100 * split->parts[cause] / split->modelled));
    json_array_append_new(cells, figure_json((split->timed - split->modelled) / units));
    return cells;
}

/* The fastest of those that were traced, and the baseline. */
static void add_contest(json_t *rows, const sl_contest *contest, sl_row_cycles *example) {
    bool has_leader = false;
    for (guint i = 0; i < contest->rows->len; i++) {
        const sl_row *row = contest->rows->pdata[i];
        sl_row_cycles split;
        if ((has_leader && row != contest->baseline) || !sl_split_cycles(row, &split))
            continue;
        json_array_append_new(rows, row_json(contest, row, &split));
        *example = split;
        has_leader = true;
    }
}

void sl_add_cycles_table(sl_summary *summary, const sl_view *view) {
    g_autoptr(json_t) rows = json_array();
    sl_row_cycles example = {0};
    for (guint i = 0; i < view->contests->len; i++)
        add_contest(rows, view->contests->pdata[i], &example);
    if (json_array_size(rows) == 0)
        return;
    g_autofree char *error = sl_describe_model_error(&example);
    g_autofree char *note = g_strconcat(
        "Timed cycles are measured, with the core alone. Modelled cycles and their four causes are "
        "simulated. ",
        error, ". The remainder is timed less modelled, and holds any wait for main memory.", NULL);
    json_array_extend(
        sl_summary_add_table(summary, "cycles", "Where the cycles go", g_intern_string(note),
                             json_pack("[sssssssssss]", "Workload", "Length", "Kernel", "For each",
                                       "Timed", example.what_if ? "What-if" : "Modelled",
                                       "Instructions", "Dependencies", "Mispredictions", "Misses",
                                       "Remainder")),
        rows);
    sl_last_table(summary)->source = "clock, traced";
}
