/* Splits the gap between two kernels' times among causes.
 *
 * The levels of one factor form a ladder, and each rung lets one more cause act. A cause's part is
 * how much the gap changes at its rung, so the parts add up to the gap and none rests on a
 * simulator. A part above zero favours the subject. */
#include "analysis/study/figures/plots.h"
#include "analysis/study/rules/rules.h"

#include <math.h>

typedef struct {
    const char *subject, *rival; /* kernels */
    const char *cause, *whole;   /* rungs */
    json_t *along;
} ladder;

/* The rival's time less the subject's, in each round that every rung has. */
static double *gaps_at(const sl_group *rung, const ladder *how, size_t rounds) {
    const sl_figure *subject = sl_figures_find(rung->members, "kernel", how->subject);
    const sl_figure *rival = sl_figures_find(rung->members, "kernel", how->rival);
    double *gaps = g_new(double, rounds);
    for (size_t i = 0; i < rounds; i++)
        gaps[i] = subject && rival ? sl_figure_round(rival, i) - sl_figure_round(subject, i) : NAN;
    return gaps;
}

static size_t shared_rounds(const GPtrArray *members, sl_figure *share) {
    size_t rounds = SIZE_MAX;
    for (guint i = 0; i < members->len; i++) {
        sl_figure_inherit(share, members->pdata[i]);
        rounds = MIN(rounds, sl_figure_rounds(members->pdata[i]));
    }
    if (rounds < SL_LEAST_STUDY_ROUNDS)
        sl_figure_set_missing(share, SL_FIGURE_AWAITED, "it has too few rounds");
    return rounds;
}

static void add_part(GPtrArray *parts, const sl_figure *share, const ladder *how, const char *name,
                     sl_estimate ns) {
    sl_figure *part = sl_figures_add_copy(parts, share);
    json_object_set_new(part->at, sl_label(how->along), json_string(name));
    part->estimate = ns;
}

/* The widest that the two intervals allow; unknown if there may be no gap at all. */
static sl_estimate share_of(sl_estimate part, sl_estimate gap) {
    if (!(gap.low > 0 || gap.high < 0))
        return (sl_estimate){part.value / fabs(gap.value), NAN, NAN};
    const double least = fmin(fabs(gap.low), fabs(gap.high));
    const double most = fmax(fabs(gap.low), fabs(gap.high));
    return (sl_estimate){part.value / fabs(gap.value), fmin(part.low / least, part.low / most),
                         fmax(part.high / least, part.high / most)};
}

static void climb(sl_figure *share, GPtrArray *parts, const GPtrArray *members, const ladder *how,
                  size_t comparisons) {
    const size_t rounds = shared_rounds(members, share);
    if (share->state != SL_FIGURE_MEASURED)
        return;
    g_autoptr(GPtrArray) rungs = sl_figures_by(members, how->along);
    g_autofree double *below = g_new0(double, rounds);
    sl_estimate cause = {NAN, NAN, NAN};
    sl_estimate whole = cause;
    for (guint r = 0; r < rungs->len; r++) {
        const sl_group *rung = rungs->pdata[r];
        const char *name = sl_json_string_at(rung->at, sl_label(how->along));
        double *gaps = gaps_at(rung, how, rounds);
        g_autofree double *changes = below;
        below = gaps;
        for (size_t i = 0; i < rounds; i++)
            changes[i] = gaps[i] - changes[i];
        add_part(parts, share, how, name, sl_mean(changes, rounds, 1));
        if (g_strcmp0(name, how->cause) == 0)
            cause = sl_mean(changes, rounds, comparisons);
        if (g_strcmp0(name, how->whole) == 0) {
            whole = sl_mean(gaps, rounds, comparisons);
            add_part(parts, share, how, "the gap: their sum", sl_mean(gaps, rounds, 1));
        }
    }
    share->estimate = share_of(cause, whole);
}

bool sl_rule_attribution(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                         GError **error) {
    const char *name = NULL;
    const char *along = NULL;
    ladder how = {.along = json_object_get(rule, "along")};
    if (!sl_unpack(rule, "the rule", error, "{ss ss ss ss ss ss sF}", "name", &name, "of",
                   &how.subject, "against", &how.rival, "along", &along, "cause", &how.cause,
                   "up_to", &how.whole, "low", &result->low))
        return false;
    g_autoptr(json_t) needed =
        json_pack("{s[ss]s[ss]}", "kernel", how.subject, how.rival, along, how.cause, how.whole);
    g_autoptr(GPtrArray) present = sl_figures_select(figures, needed, error);
    if (!present)
        return false;
    g_string_printf(result->rule, "is at least %g", result->low);
    g_autoptr(json_t) inner = json_pack("[ss]", "kernel", along);
    g_autoptr(GPtrArray) groups = sl_figures_across(figures, inner);
    g_autoptr(GPtrArray) parts = sl_figures_new();
    for (guint i = 0; i < groups->len; i++) {
        const sl_group *group = groups->pdata[i];
        sl_figure *share = sl_figures_add(result->cases, group->at);
        climb(share, parts, group->members, &how, groups->len);
        share->answer = sl_answer_between(share->estimate, result->low, INFINITY);
    }
    g_autoptr(json_t) plot = json_pack(
        "{sssssssoss}", "kind", "table", "x", along, "unit", "ns a search", "title",
        json_sprintf("What each cause adds to the lead of %s over %s", how.subject, how.rival),
        "note", "A figure below zero favours the rival. Causes after the gap are not part of it.");
    return parts->len == 0 || !result->plots || sl_add_plots(result->plots, plot, parts, error);
}
