#include "analysis/explain/figures.h"

#include "analysis/explain/gap.h"
#include "analysis/explain/units.h"
#include "analysis/results/cycle_split.h"
#include "analysis/results/sentences.h"

#include <math.h>

typedef struct {
    const char *metric, *words;
    double per_bytes;
} line_spec;

static const line_spec timed_lines[] = {
    {"time_ns", "ns", 1},
    {"prepare_ns", "ns of preparation", 1},
    {"timed_cycles", "cycles", 1},
    {"cycles", "cycles", 1},
    {"estimated_cycles", "estimated cycles", 1},
};

static const line_spec counted_lines[] = {
    {"instructions", "instructions", 1},
    {"branch_misses", "mispredictions", 1024},
    {"replayed_branch_misses", "mispredictions", 1024},
    {"l1d_misses", "L1 misses", 1024},
    {"llc_misses", "last-level misses", 1024},
    {"lookups", "lookups", 1},
    {"comparisons", "comparisons", 1},
};

double sl_mean_shift(const sl_row *row) {
    const double shifts = sl_counts_value(row->metrics, "shifts");
    return row->cell->workload->mode == SL_FIRST || shifts == 0
               ? (double)NAN
               : sl_searched_bytes(row->cell->workload) / shifts;
}

/* Takes `name`. */
static void add_line(GArray *table, char *name, const char *source, const char *metric,
                     double first, double second) {
    const sl_compared_figure line = {
        name, source, sl_count_kind_of(source, metric), {first, second}};
    if (isnan(first) && isnan(second))
        g_free(name);
    else
        g_array_append_val(table, line);
}

static const char *source_of(const sl_row *const rows[2], const char *metric) {
    for (size_t side = 0; side < 2; side++) {
        const sl_metric *own = sl_counts_find(rows[side]->metrics, metric);
        if (own && own->source)
            return own->source;
    }
    return "clock";
}

static void add_rate(GArray *table, const sl_workload_info *workload, line_spec spec,
                     const char *source, double first, double second) {
    add_line(table, g_strjoin(" ", spec.words, sl_rate_unit(workload, spec.per_bytes), NULL),
             source, spec.metric, sl_rate(workload, first, spec.per_bytes),
             sl_rate(workload, second, spec.per_bytes));
}

static void add_metrics(GArray *table, const sl_row *const rows[2], const line_spec *specs,
                        size_t count) {
    for (const line_spec *spec = specs; spec < specs + count; spec++)
        add_rate(table, rows[0]->cell->workload, *spec, source_of(rows, spec->metric),
                 sl_counts_value(rows[0]->metrics, spec->metric),
                 sl_counts_value(rows[1]->metrics, spec->metric));
}

static void add_split(GArray *table, const sl_row *const rows[2], GPtrArray *notes) {
    sl_row_cycles splits[2];
    if (!sl_split_cycles(rows[0], &splits[0]) || !sl_split_cycles(rows[1], &splits[1]))
        return;
    const sl_workload_info *workload = rows[0]->cell->workload;
    const char *words = splits[0].what_if ? "what-if cycles" : "modelled cycles";
    add_rate(table, workload, (line_spec){"modelled_cycles", words, 1}, "traced",
             splits[0].modelled, splits[1].modelled);
    for (size_t cause = 0; cause < SL_CAUSES; cause++)
        add_line(table, g_strconcat("  of ", sl_cause_words[cause], NULL), "traced",
                 "modelled_cycles", sl_rate(workload, splits[0].parts[cause], 1),
                 sl_rate(workload, splits[1].parts[cause], 1));
    g_autofree char *error = sl_describe_model_error(&splits[0]);
    sl_add_sentence(notes, "%s. The model leaves out any wait for main memory.", error);
}

static void add_notes(GPtrArray *notes, const sl_row *const rows[2], const char *metric,
                      const char *what) {
    g_autofree char *words = g_strdelimit(g_strdup(metric), "_", ' ');
    for (size_t side = 0; side < 2; side++) {
        const sl_metric *own = sl_counts_find(rows[side]->metrics, metric);
        if (own && own->reason && what)
            sl_add_sentence(notes, "%s has no %s: %s.", rows[side]->variant->label, what,
                            own->reason);
        if (own && own->note)
            sl_add_sentence(notes, "A note on %s's %s: %s.", rows[side]->variant->label, words,
                            own->note);
    }
}

static void clear_figure(void *line) {
    g_free(((sl_compared_figure *)line)->name);
}

GArray *sl_compare_figures(const sl_row *const rows[2], GPtrArray *notes) {
    GArray *table = g_array_new(FALSE, FALSE, sizeof(sl_compared_figure));
    g_array_set_clear_func(table, clear_figure);
    add_metrics(table, rows, timed_lines, G_N_ELEMENTS(timed_lines));
    add_split(table, rows, notes);
    add_metrics(table, rows, counted_lines, G_N_ELEMENTS(counted_lines));
    add_line(table, g_strdup("bytes a shift"), source_of(rows, "shifts"), "shifts",
             sl_mean_shift(rows[0]), sl_mean_shift(rows[1]));
    add_notes(notes, rows, "shifts", "shifts or lookups");
    add_notes(notes, rows, "instructions", "instructions or misses");
    if (!rows[0]->setting.what_if)
        add_notes(notes, rows, "modelled_cycles", NULL);
    add_notes(notes, rows, "replayed_branch_misses", NULL);
    for (size_t side = 0; side < 2; side++)
        if (sl_predictors_disagree(rows[side]))
            sl_add_sentence(notes,
                            "For %s, replay and the simulated predictor differ more than twofold, "
                            "as they can on very regular text. Trust neither count, nor the "
                            "cycles of mispredictions.",
                            rows[side]->variant->label);
    const sl_metric *replayed = sl_counts_find(rows[0]->metrics, "replayed_branch_misses");
    if (replayed && replayed->reason)
        sl_add_sentence(notes, "Mispredictions were not measured: %s.", replayed->reason);
    if (g_strcmp0(source_of(rows, "instructions"), "sim") == 0)
        sl_add_sentence(notes, "sim has no prefetcher and an old branch predictor, so a real core "
                               "misses and mispredicts less.");
    return table;
}
