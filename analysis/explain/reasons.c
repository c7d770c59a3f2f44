#include "analysis/explain/reasons.h"

#include "analysis/results/sentences.h"
#include "analysis/stats/timing.h"

#include <math.h>
#include <string.h>

/* Counts closer than this are alike. */
static const double least_gap = 1.1;
#define INSTRUCTION_CYCLES 0.3

typedef struct {
    const char *metric, *words;
    double per_bytes;
    double cycles; /* a typical cost of one, only to put the causes in order; 0 if it is none */
} figure;

static const figure figures[] = {
    {"time_ns", "ns", 1, 0},
    {"prepare_ns", "ns of preparation", 1, 0},
    {"cycles", "cycles", 1, 0},
    {"estimated_cycles", "estimated cycles", 1, 0},
    {"lookups", "lookups", 1, 0},
    {"comparisons", "comparisons", 1, 0},
    {"instructions", "instructions", 1, INSTRUCTION_CYCLES},
    {"branch_misses", "mispredictions", 1024, 15},
    {"l1d_misses", "L1 misses", 1024, 2},
    {"llc_misses", "last-level misses", 1024, 30},
};

typedef struct {
    const sl_row *rows[2];
    const char *labels[2];
    double bytes, patterns;
    bool stops_early; /* so how much text was searched is not known */
    GPtrArray *sentences, *notes;
    GArray *table;
} pair;

static sl_metric metric_of(const pair *rivals, size_t side, const char *metric) {
    const sl_metric *count = sl_counts_find(rivals->rows[side]->metrics, metric);
    return count ? *count : sl_absent_count(metric, NULL);
}

static double total(const pair *rivals, size_t side, const char *metric) {
    return metric_of(rivals, side, metric).value;
}

static double rate(const pair *rivals, size_t side, const figure *what) {
    return total(rivals, side, what->metric) /
           (rivals->stops_early ? rivals->patterns : rivals->bytes / what->per_bytes);
}

static const char *unit(const pair *rivals, const figure *what) {
    return rivals->stops_early ? "a pattern" : what->per_bytes == 1 ? "a byte" : "a KiB";
}

static double mean_shift(const pair *rivals, size_t side) {
    const double shifts = total(rivals, side, "shifts");
    return rivals->stops_early || shifts == 0 ? (double)NAN : rivals->bytes / shifts;
}

static const char *source_of(const pair *rivals, const char *metric) {
    const char *source = metric_of(rivals, 0, metric).source;
    return source ? source : metric_of(rivals, 1, metric).source;
}

static void add_figure(const pair *rivals, const char *name, const char *metric, double first,
                       double second) {
    if (isnan(first) && isnan(second))
        return;
    const sl_compared_figure line = {g_strdup(name), source_of(rivals, metric), {first, second}};
    g_array_append_val(rivals->table, line);
}

/* What a reader must know of a side's counts from one source. */
static void add_notes(const pair *rivals, const char *metric, const char *what) {
    for (size_t side = 0; side < 2; side++) {
        const char *reason = metric_of(rivals, side, metric).reason;
        const char *note = metric_of(rivals, side, metric).note;
        if (reason)
            sl_add_sentence(rivals->notes, "%s has no %s: %s.", rivals->labels[side], what, reason);
        if (note)
            sl_add_sentence(rivals->notes, "%s: %s.", rivals->labels[side], note);
    }
}

static void fill_table(const pair *rivals) {
    add_figure(rivals, "bytes a shift", "shifts", mean_shift(rivals, 0), mean_shift(rivals, 1));
    for (const figure *what = figures; what < figures + G_N_ELEMENTS(figures); what++) {
        g_autofree char *name = g_strjoin(" ", what->words, unit(rivals, what), NULL);
        add_figure(rivals, name, what->metric, rate(rivals, 0, what), rate(rivals, 1, what));
    }
    add_notes(rivals, "shifts", "shifts or lookups");
    add_notes(rivals, "instructions", "instructions or misses");
    if (g_strcmp0(source_of(rivals, "instructions"), "sim") == 0)
        sl_add_sentence(rivals->notes,
                        "sim has no prefetcher and an old branch predictor, so a real core "
                        "misses and mispredicts less.");
}

/* Three figures, and never an exponent for a large number. */
static char *rounded(double value) {
    return g_strdup_printf(value >= 100 ? "%.0f" : "%.3g", value);
}

static void describe_shifts(const pair *rivals, size_t winner) {
    const double own = mean_shift(rivals, winner), other = mean_shift(rivals, !winner);
    if (own > other * least_gap)
        sl_add_sentence(rivals->sentences, "It moves further: %.3g bytes a shift, against %.3g.",
                        own, other);
    else if (other > own * least_gap)
        sl_add_sentence(rivals->sentences, "It wins with shorter shifts: %.3g bytes, against %.3g.",
                        own, other);
    else if (!isnan(own + other))
        sl_add_sentence(rivals->sentences, "Their shifts are alike: %.3g bytes, against %.3g.", own,
                        other);
}

/* The model's stand-in for instructions, where those were not counted. */
static void describe_lookups(const pair *rivals, size_t winner) {
    const double ratio = total(rivals, !winner, "lookups") / total(rivals, winner, "lookups");
    if (isfinite(ratio) && ratio > least_gap)
        sl_add_sentence(rivals->sentences, "%s makes %.3g times as many lookups.",
                        rivals->labels[!winner], ratio);
}

/* The cycles that `side` saves on this figure, if the two really differ in it; else 0. */
static double saving(const pair *rivals, size_t side, const figure *what) {
    const double own = total(rivals, side, what->metric),
                 other = total(rivals, !side, what->metric);
    const double all = total(rivals, !side, "instructions") * INSTRUCTION_CYCLES;
    const double cycles = (other - own) * what->cycles;
    return other > own * least_gap && !(cycles < all / 100) ? cycles : 0;
}

/* "fewer instructions (1.2 a byte, against 2.4) and ...", weightiest first; NULL if none. */
static char *advantages(const pair *rivals, size_t side, size_t subject) {
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);
    for (double below = INFINITY;;) {
        const figure *next = NULL;
        double most = 0;
        for (const figure *what = figures; what < figures + G_N_ELEMENTS(figures); what++) {
            const double cycles = saving(rivals, side, what);
            if (cycles > most && cycles < below) {
                next = what;
                most = cycles;
            }
        }
        if (!next)
            break;
        below = most;
        g_autofree char *own = rounded(rate(rivals, subject, next));
        g_autofree char *other = rounded(rate(rivals, !subject, next));
        g_ptr_array_add(parts, g_strdup_printf("%s %s (%s %s, against %s)",
                                               side == subject ? "fewer" : "more", next->words, own,
                                               unit(rivals, next), other));
    }
    g_ptr_array_add(parts, NULL);
    return parts->len > 1 ? g_strjoinv(" and ", (char **)parts->pdata) : NULL;
}

/* The share of the gap in time that preparation makes up, where it is timed. */
static double preparation_share(const pair *rivals, size_t winner) {
    const sl_workload_info *workload = rivals->rows[0]->cell->workload;
    if (workload->prepare != SL_PREPARE_EACH)
        return 0;
    /* A kernel without a preparation of its own has none to save. */
    const double saved = fmax(total(rivals, !winner, "prepare_ns"), 0) -
                         fmax(total(rivals, winner, "prepare_ns"), 0);
    return saved * (double)workload->spans /
           (total(rivals, !winner, "time_ns") - total(rivals, winner, "time_ns"));
}

static void describe_causes(const pair *rivals, size_t winner) {
    g_autofree char *gains = advantages(rivals, winner, winner);
    g_autofree char *losses = advantages(rivals, !winner, winner);
    const double preparation = preparation_share(rivals, winner);
    const bool counted =
        !isnan(total(rivals, 0, "instructions") + total(rivals, 1, "instructions"));
    if (preparation >= 0.25)
        sl_add_sentence(rivals->sentences, "%s's preparation makes up about %.0f%% of the gap.",
                        rivals->labels[!winner], 100 * fmin(preparation, 1));
    describe_shifts(rivals, winner);
    if (!counted)
        describe_lookups(rivals, winner);
    if (gains)
        sl_add_sentence(rivals->sentences, "It has %s.", gains);
    if (losses)
        sl_add_sentence(rivals->sentences, "That is in spite of %s.", losses);
    if (!counted)
        sl_add_sentence(rivals->sentences,
                        "Without instruction counts for both, the rest is not known.");
    else if (!gains && preparation < 0.25)
        sl_add_sentence(
            rivals->sentences,
            "No count explains the gap; look in the loops for loads that wait on each other.");
}

/* False if there is nothing to compare. */
static bool both_ran(const pair *rivals) {
    for (size_t side = 0; side < 2; side++)
        if (isnan(total(rivals, side, "time_ns")))
            sl_add_sentence(rivals->sentences, "%s was not timed (%s): %s.", rivals->labels[side],
                            sl_row_status(rivals->rows[side]),
                            metric_of(rivals, side, "time_ns").reason);
    return rivals->sentences->len == 0;
}

static bool same_code(const pair *rivals) {
    return sl_cell_measured(rivals->rows[0]->cell) == sl_cell_measured(rivals->rows[1]->cell);
}

static void describe_race(const pair *rivals, int sign, sl_estimate speedup) {
    const size_t leader = sign < 0;
    g_autofree char *interval = isnan(speedup.low) ? g_strdup("one round gives no interval")
                                                   : g_strdup_printf("95%% interval %.2f to %.2f",
                                                                     speedup.low, speedup.high);
    if (same_code(rivals))
        sl_add_sentence(rivals->sentences, "%s and %s are the same machine code.",
                        rivals->labels[0], rivals->labels[1]);
    else
        sl_add_sentence(rivals->sentences, "%s%s is %.2f times as fast as %s (%s).",
                        sign ? "" : "There is no winner: ", rivals->labels[leader], speedup.value,
                        rivals->labels[!leader], interval);
    if (sign)
        describe_causes(rivals, leader);
}

static void clear_figure(void *line) {
    g_free(((sl_compared_figure *)line)->name);
}

sl_reasons sl_find_reasons(const sl_row *first, const sl_row *second, sl_estimate ratio) {
    const sl_workload_info *workload = first->cell->workload;
    const pair rivals = {.rows = {first, second},
                         .labels = {first->variant->label, second->variant->label},
                         .bytes = sl_searched_bytes(workload),
                         .patterns = (double)workload->patterns,
                         .stops_early = workload->mode == SL_FIRST,
                         .sentences = sl_sentences_new(),
                         .notes = sl_sentences_new(),
                         .table = g_array_new(FALSE, FALSE, sizeof(sl_compared_figure))};
    g_array_set_clear_func(rivals.table, clear_figure);
    const bool ran = both_ran(&rivals);
    const int sign = ran ? sl_ratio_sign(ratio) : 0;
    const sl_estimate speedup =
        sign < 0 ? (sl_estimate){1 / ratio.value, 1 / ratio.high, 1 / ratio.low} : ratio;
    if (ran)
        describe_race(&rivals, sign, speedup);
    fill_table(&rivals);
    return (sl_reasons){{first, second}, sign ? rivals.rows[sign < 0] : NULL,
                        speedup,         rivals.sentences,
                        rivals.notes,    rivals.table};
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
        json_array_append_new(table,
                              json_pack("{ss ss s[oo]}", "figure", line->name, "source",
                                        line->source, "values", sl_json_number(line->values[0]),
                                        sl_json_number(line->values[1])));
    }
    return json_pack(
        "{sO s[ss] ss? so so so so}", "workload", reasons->rows[0]->cell->workload->json,
        "variants", reasons->rows[0]->variant->label, reasons->rows[1]->variant->label, "winner",
        reasons->winner ? reasons->winner->variant->label : NULL, "speedup",
        sl_estimate_json(reasons->speedup), "sentences", sl_sentences_json(reasons->sentences),
        "notes", sl_sentences_json(reasons->notes), "table", table);
}
