#include "analysis/explain/gap.h"

#include "analysis/explain/units.h"
#include "analysis/results/sentences.h"

#include <math.h>

/* Shares of the gap: a smaller cause or remainder is not worth naming, and a model that accounts
 * for less of it has not understood it. */
static const double least_cause = 0.1, least_remainder = 0.05, least_explained = 0.25;

/* In cycles: a low figure for a misprediction, and for a line from main memory. */
static const double least_event_cycles = 20;

/* The count that goes with each cause, where one does. */
static const struct {
    const char *metric;
    double per_bytes;
} evidence[SL_CAUSES] = {[SL_BY_INSTRUCTIONS] = {"instructions", 1},
                         [SL_BY_MISPREDICTIONS] = {"branch_misses", 1024},
                         [SL_BY_MISSES] = {"l1d_demand_misses", 1024}};

static double unhindered_cycles(const sl_row_cycles *row) {
    return row->parts[SL_BY_INSTRUCTIONS] + row->parts[SL_BY_DEPENDENCIES];
}

/* Instructions run in the shadow of a dependency chain, so cutting them only shows more of the
 * chain. Where that happens, their joint difference goes to whichever limits the row that needs
 * more of the two. */
static void settle_overlap(const sl_row_cycles *fast, const sl_row_cycles *slow, double *parts) {
    const double joint = unhindered_cycles(slow) - unhindered_cycles(fast);
    const sl_row_cycles *longer = joint >= 0 ? slow : fast;
    const double chained = longer->parts[SL_BY_DEPENDENCIES] / unhindered_cycles(longer);
    if (parts[SL_BY_INSTRUCTIONS] * parts[SL_BY_DEPENDENCIES] >= 0 && !(chained > 0.5))
        return;
    parts[SL_BY_DEPENDENCIES] = chained > 0.25 ? joint : 0;
    parts[SL_BY_INSTRUCTIONS] = joint - parts[SL_BY_DEPENDENCIES];
}

bool sl_predictors_disagree(const sl_row *row) {
    g_autoptr(GArray) counts = sl_traced_counts(row->cell);
    const double simulated = sl_counts_value(counts, "branch_misses");
    const double replayed = sl_counts_value(counts, "replayed_branch_misses");
    return !row->setting.core_file && (simulated > 2 * replayed || replayed > 2 * simulated) &&
           least_event_cycles * fabs(simulated - replayed) >
               least_remainder * sl_counts_value(counts, "modelled_cycles");
}

bool sl_find_cycle_gap(const sl_row *faster, const sl_row *slower, sl_cycle_gap *gap) {
    sl_row_cycles fast, slow;
    if (!sl_split_cycles(faster, &fast) || !sl_split_cycles(slower, &slow) ||
        isnan(fast.timed + slow.timed))
        return false;
    gap->timed = slow.timed - fast.timed;
    for (size_t cause = 0; cause < SL_CAUSES; cause++)
        gap->parts[cause] = slow.parts[cause] - fast.parts[cause];
    settle_overlap(&fast, &slow, gap->parts);
    gap->unexplained = gap->timed - (slow.modelled - fast.modelled);
    return true;
}

typedef struct {
    const sl_cycle_gap *gap;
    const sl_workload_info *workload;
    GArray *counts[2]; /* the faster's, then the slower's */
    bool doubts_predictor;
} account;

static const char *cycles(const account *self, double total) {
    return sl_rounded(sl_rate(self->workload, fabs(total), 1));
}

static void append_cause(GString *text, const account *self, sl_cause cause) {
    const double part = self->gap->parts[cause];
    g_string_append_printf(text, "%s%s on %s", cycles(self, part), text->len ? "" : " cycles",
                           sl_cause_words[cause]);
    const char *metric = evidence[cause].metric;
    if (!metric || (cause == SL_BY_MISPREDICTIONS && self->doubts_predictor))
        return;
    const double own = sl_counts_value(self->counts[0], metric);
    const double other = sl_counts_value(self->counts[1], metric);
    const double per_bytes = evidence[cause].per_bytes;
    if ((other - own) * part > 0)
        g_string_append_printf(text, " (%s of them %s, against %s)",
                               sl_rounded(sl_rate(self->workload, own, per_bytes)),
                               sl_rate_unit(self->workload, per_bytes),
                               sl_rounded(sl_rate(self->workload, other, per_bytes)));
}

/* The causes of one sign that matter, the largest first; NULL if none does. */
static char *list_causes(const account *self, double sign) {
    sl_cause chosen[SL_CAUSES];
    size_t count = 0;
    for (sl_cause cause = 0; cause < SL_CAUSES; cause++) {
        const double part = sign * self->gap->parts[cause];
        if (part < least_cause * self->gap->timed)
            continue;
        size_t at = count++;
        for (; at > 0 && sign * self->gap->parts[chosen[at - 1]] < part; at--)
            chosen[at] = chosen[at - 1];
        chosen[at] = cause;
    }
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        g_string_append(text, i == 0 ? "" : i + 1 == count ? " and " : ", ");
        append_cause(text, self, chosen[i]);
    }
    return g_string_free(text, count == 0);
}

/* Those too small to name, if the sum would look wrong without them. */
static void describe_small_causes(const account *self, GPtrArray *sentences) {
    double sum = 0;
    for (sl_cause cause = 0; cause < SL_CAUSES; cause++)
        if (fabs(self->gap->parts[cause]) < least_cause * self->gap->timed)
            sum += self->gap->parts[cause];
    if (fabs(sum) >= least_remainder * self->gap->timed)
        sl_add_sentence(sentences, "Smaller causes %s it %s cycles.", sum > 0 ? "save" : "cost",
                        cycles(self, sum));
}

static void describe_remainder(const account *self, GPtrArray *sentences) {
    const double rest = self->gap->unexplained, share = fabs(rest) / self->gap->timed;
    if (share < least_remainder)
        sl_add_sentence(sentences, "That accounts for the gap, to within %.0f%%.",
                        100 * least_remainder);
    else if (rest >= 0)
        sl_add_sentence(sentences, "That leaves %s cycles (%.0f%% of the gap) unexplained.",
                        cycles(self, rest), 100 * share);
    else
        sl_add_sentence(sentences, "The model overstates the gap by %s cycles (%.0f%%).",
                        cycles(self, rest), 100 * share);
}

static void point_to_memory(const account *self, GPtrArray *sentences) {
    const double own = sl_counts_value(self->counts[0], "llc_misses");
    const double other = sl_counts_value(self->counts[1], "llc_misses");
    const double rest = self->gap->unexplained;
    if (rest > least_cause * self->gap->timed &&
        (other - own) * least_event_cycles > least_cause * rest)
        sl_add_sentence(sentences,
                        "The model leaves out main memory, and the winner fetches fewer lines from "
                        "there: %s %s, against %s.",
                        sl_rounded(sl_rate(self->workload, own, 1024)),
                        sl_rate_unit(self->workload, 1024),
                        sl_rounded(sl_rate(self->workload, other, 1024)));
}

void sl_describe_gap(const sl_cycle_gap *gap, const sl_row *faster, const sl_row *slower,
                     GPtrArray *sentences) {
    g_autoptr(GArray) own = sl_traced_counts(faster->cell);
    g_autoptr(GArray) other = sl_traced_counts(slower->cell);
    const account self = {gap,
                          faster->cell->workload,
                          {own, other},
                          sl_predictors_disagree(faster) || sl_predictors_disagree(slower)};
    if (gap->timed <= 0) {
        sl_add_sentence(sentences, "It wins only while the core is shared, which the model of the "
                                   "core does not describe.");
        return;
    }
    sl_add_sentence(sentences, "With the core to itself, it takes %s fewer cycles %s.",
                    cycles(&self, gap->timed), sl_rate_unit(self.workload, 1));
    const double modelled = gap->timed - gap->unexplained;
    g_autofree char *gains = list_causes(&self, 1);
    g_autofree char *losses = list_causes(&self, -1);
    if (modelled < least_explained * gap->timed || !gains) {
        sl_add_sentence(sentences, "The model of the core does not explain that: it expects %s %s.",
                        cycles(&self, modelled), modelled < 0 ? "more" : "fewer");
        point_to_memory(&self, sentences);
        return;
    }
    sl_add_sentence(sentences, "By the model of the core, it saves %s.", gains);
    if (losses)
        sl_add_sentence(sentences, "It loses %s.", losses);
    describe_small_causes(&self, sentences);
    describe_remainder(&self, sentences);
    point_to_memory(&self, sentences);
}

json_t *sl_cycle_gap_json(const sl_cycle_gap *gap) {
    json_t *json = json_pack("{so}", "timed_cycles", sl_json_number(gap->timed));
    for (size_t cause = 0; cause < SL_CAUSES; cause++)
        json_object_set_new(json, sl_cause_keys[cause], sl_json_number(gap->parts[cause]));
    json_object_set_new(json, "unexplained", sl_json_number(gap->unexplained));
    return json;
}
