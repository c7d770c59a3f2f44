#include "analysis/explain/reasons.h"

#include "analysis/explain/units.h"
#include "analysis/results/sentences.h"

#include <math.h>

/* Counts closer than this are alike. */
static const double least_gap = 1.1;

static double total(const sl_row *row, const char *metric) {
    return sl_counts_value(row->metrics, metric);
}

/* The share of the gap in time that preparation makes up, where it is timed. */
static double preparation_share(const sl_row *faster, const sl_row *slower) {
    const sl_workload_info *workload = faster->cell->workload;
    if (workload->prepare != SL_PREPARE_EACH)
        return 0;
    /* A kernel without a preparation of its own has none to save. */
    const double saved =
        fmax(total(slower, "prepare_ns"), 0) - fmax(total(faster, "prepare_ns"), 0);
    return saved * (double)workload->spans / (slower->time.value - faster->time.value);
}

/* "fewer instructions (1.2 a byte, against 2.4) and ..."; NULL if it has fewer of nothing. Counts
 * do not say what each costs, so their order here means nothing. */
static char *list_savings(const sl_row *faster, const sl_row *slower) {
    static const struct {
        const char *metric, *words;
        double per_bytes;
    } counts[] = {{"instructions", "instructions", 1},
                  {"branch_misses", "mispredictions", 1024},
                  {"l1d_misses", "L1 misses", 1024}};
    const sl_workload_info *workload = faster->cell->workload;
    /* Rarer than this, an event cannot matter whatever it costs. */
    const double negligible = total(slower, "instructions") / 10000;
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        const double own = total(faster, counts[i].metric), other = total(slower, counts[i].metric);
        if (other > own * least_gap && other - own > negligible)
            g_string_append_printf(text, "%sfewer %s (%s %s, against %s)", text->len ? " and " : "",
                                   counts[i].words,
                                   sl_rounded(sl_rate(workload, own, counts[i].per_bytes)),
                                   sl_rate_unit(workload, counts[i].per_bytes),
                                   sl_rounded(sl_rate(workload, other, counts[i].per_bytes)));
    }
    return g_string_free(text, text->len == 0);
}

/* Where the gap cannot be split, counts are all there is. */
static void describe_counts(const sl_row *faster, const sl_row *slower, bool explained,
                            GPtrArray *sentences) {
    if (isnan(total(faster, "instructions") + total(slower, "instructions"))) {
        const double lookups = total(slower, "lookups") / total(faster, "lookups");
        if (isfinite(lookups) && lookups > least_gap)
            sl_add_sentence(sentences, "%s makes %.3g times as many lookups.",
                            slower->variant->label, lookups);
        sl_add_sentence(sentences, "Without instruction counts for both, the rest is not known.");
        return;
    }
    g_autofree char *savings = list_savings(faster, slower);
    if (savings)
        sl_add_sentence(sentences, "It has %s.", savings);
    else if (!explained)
        sl_add_sentence(
            sentences,
            "No count explains the gap; look in the loops for loads that wait on each other.");
}

static void describe_causes(sl_reasons *reasons, const sl_row *faster, const sl_row *slower) {
    const double preparation = preparation_share(faster, slower);
    if (preparation >= 0.25)
        sl_add_sentence(reasons->sentences, "%s's preparation makes up about %.0f%% of the gap.",
                        slower->variant->label, 100 * fmin(preparation, 1));
    if (sl_mean_shift(faster) > sl_mean_shift(slower) * least_gap)
        sl_add_sentence(reasons->sentences, "It moves further: %.3g bytes a shift, against %.3g.",
                        sl_mean_shift(faster), sl_mean_shift(slower));
    reasons->has_gap = sl_find_cycle_gap(faster, slower, &reasons->gap);
    if (reasons->has_gap) {
        sl_describe_gap(&reasons->gap, faster, slower, reasons->sentences);
        return;
    }
    describe_counts(faster, slower, preparation >= 0.25, reasons->sentences);
    sl_row_cycles split;
    if (sl_split_cycles(faster, &split) && sl_split_cycles(slower, &split))
        sl_add_sentence(reasons->sentences, "The gap is not split by cause, since %s.",
                        split.what_if ? "the modelled machine is not the one that timed them"
                                      : "the core was never alone while they were timed");
}

/* False if there is nothing to compare. */
static bool both_ran(const sl_reasons *reasons) {
    for (size_t side = 0; side < 2; side++) {
        const sl_row *row = reasons->rows[side];
        if (!sl_row_timed(row))
            sl_add_sentence(reasons->sentences, "%s was not timed (%s): %s.", row->variant->label,
                            sl_row_status(row), sl_counts_find(row->metrics, "time_ns")->reason);
    }
    return reasons->sentences->len == 0;
}

static void describe_race(sl_reasons *reasons) {
    const size_t ahead = reasons->winner == reasons->rows[1];
    const sl_row *leader = reasons->rows[ahead], *other = reasons->rows[!ahead];
    const sl_estimate speedup = reasons->speedup;
    g_autofree char *interval = isnan(speedup.low) ? g_strdup("one round gives no interval")
                                                   : g_strdup_printf("95%% interval %.2f to %.2f",
                                                                     speedup.low, speedup.high);
    if (sl_cell_measured(leader->cell) == sl_cell_measured(other->cell))
        sl_add_sentence(reasons->sentences, "%s and %s are the same machine code.",
                        leader->variant->label, other->variant->label);
    else
        sl_add_sentence(reasons->sentences, "%s%s is %.2f times as fast as %s (%s).",
                        reasons->winner ? "" : "There is no winner: ", leader->variant->label,
                        speedup.value, other->variant->label, interval);
    if (reasons->winner)
        describe_causes(reasons, leader, other);
}

sl_reasons sl_find_reasons(const sl_row *first, const sl_row *second, sl_estimate ratio) {
    sl_reasons reasons = {.rows = {first, second},
                          .speedup = ratio,
                          .sentences = sl_sentences_new(),
                          .notes = sl_sentences_new()};
    if (both_ran(&reasons)) {
        if (first->rank != second->rank)
            reasons.winner = first->rank < second->rank ? first : second;
        if (reasons.winner == second)
            reasons.speedup = (sl_estimate){1 / ratio.value, 1 / ratio.high, 1 / ratio.low};
        describe_race(&reasons);
    }
    reasons.figures = sl_compare_figures(reasons.rows, reasons.notes);
    return reasons;
}

void sl_reasons_clear(sl_reasons *reasons) {
    g_clear_pointer(&reasons->sentences, g_ptr_array_unref);
    g_clear_pointer(&reasons->notes, g_ptr_array_unref);
    g_clear_pointer(&reasons->figures, g_array_unref);
}

json_t *sl_reasons_json(const sl_reasons *reasons) {
    json_t *table = json_array();
    for (guint i = 0; i < reasons->figures->len; i++) {
        const sl_compared_figure *line = &g_array_index(reasons->figures, sl_compared_figure, i);
        json_array_append_new(table, json_pack("{ss ss ss s[oo]}", "figure", line->name, "source",
                                               line->source, "kind", sl_count_kind_name(line->kind),
                                               "values", sl_json_number(line->values[0]),
                                               sl_json_number(line->values[1])));
    }
    return json_pack(
        "{sO s[ss] ss? so so so so so?}", "workload", reasons->rows[0]->cell->workload->json,
        "variants", reasons->rows[0]->variant->label, reasons->rows[1]->variant->label, "winner",
        reasons->winner ? reasons->winner->variant->label : NULL, "speedup",
        sl_estimate_json(reasons->speedup), "sentences", sl_sentences_json(reasons->sentences),
        "notes", sl_sentences_json(reasons->notes), "table", table, "gap",
        reasons->has_gap ? sl_cycle_gap_json(&reasons->gap) : NULL);
}
