#include "analysis/results/cycle_split.h"

#include <math.h>

const char *const sl_cause_keys[SL_CAUSES] = {"instructions", "dependencies", "mispredictions",
                                              "misses"};
const char *const sl_cause_words[SL_CAUSES] = {"instructions", "dependency chains",
                                               "mispredictions", "cache misses"};

static const json_t *kept_apart(const sl_cell *cell) {
    return json_object_get(cell->details, "traced");
}

GArray *sl_traced_counts(const sl_cell *cell) {
    return kept_apart(cell) ? sl_counts_from_json(kept_apart(cell)) : g_array_ref(cell->counts);
}

bool sl_split_cycles(const sl_row *row, sl_row_cycles *split) {
    const json_t *apart = kept_apart(row->cell);
    const json_t *parts = json_object_get(apart ? apart : row->details, "cycle_split");
    g_autoptr(GArray) counts = apart ? sl_counts_from_json(apart) : g_array_ref(row->metrics);
    const sl_metric *cycles = sl_counts_find(counts, "modelled_cycles");
    if (!parts || !cycles || isnan(cycles->value))
        return false;
    const json_t *error = json_object_get(cycles->more, "model_error");
    const char *what_if = row->setting.what_if ? row->setting.core : NULL;
    *split = (sl_row_cycles){.modelled = cycles->value,
                             .what_if = what_if,
                             .timed = what_if ? (double)NAN
                                              : sl_counts_value(row->metrics, "timed_cycles"),
                             .model_error = sl_json_number_at(error, "median"),
                             .worst_error = sl_json_number_at(error, "worst"),
                             .unchecked = sl_json_string_at(error, "reason")};
    for (size_t cause = 0; cause < SL_CAUSES; cause++)
        split->parts[cause] = sl_json_number_at(parts, sl_cause_keys[cause]);
    return true;
}

char *sl_describe_model_error(const sl_row_cycles *split) {
    if (split->what_if)
        return g_strdup_printf("Modelled cycles are a what-if, for the core \"%s\" with the caches "
                               "that are simulated; no timing checks them",
                               split->what_if);
    if (isnan(split->model_error))
        return g_strconcat("The error of the model of the core is not known",
                           split->unchecked ? ": " : "", split->unchecked, NULL);
    return g_strdup_printf("On textbook searches timed here, the model of the core is off by "
                           "%.0f%% (median) and %.0f%% at worst; expect more for vector kernels",
                           100 * split->model_error, 100 * split->worst_error);
}
