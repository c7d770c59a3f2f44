/* The rules that hold each figure against fixed limits. */
#include "analysis/stats/timing.h"
#include "analysis/study/rules/rules.h"

#include <math.h>

enum { ROUNDS_TO_SPLIT = 6 };
static const double split_margin = 1.1;
static const double rounding = 1e-9; /* of logarithms: an exact count may sit on its limit */

sl_answer sl_answer_between(sl_estimate estimate, double low, double high) {
    low -= isinf(low) ? 0 : fabs(low) * rounding;
    high += isinf(high) ? 0 : fabs(high) * rounding;
    if (estimate.low >= low && estimate.high <= high)
        return SL_YES;
    return estimate.high < low || estimate.low > high ? SL_NO : SL_OPEN;
}

/* Whether a third of the processes are well inside the limits, and a third well outside. */
static bool is_split(const sl_figure *figure, double low, double high) {
    const size_t rounds = sl_figure_rounds(figure);
    size_t inside = 0;
    size_t outside = 0;
    for (size_t i = 0; i < rounds; i++) {
        const double value = sl_figure_round(figure, i);
        inside += value > low * split_margin && value < high / split_margin;
        outside += value < low / split_margin || value > high * split_margin;
    }
    return rounds >= ROUNDS_TO_SPLIT && 3 * MIN(inside, outside) >= rounds;
}

static bool is_inexact(const sl_figure *figure) {
    return figure->rounds || figure->inexact;
}

/* For a figure that is to be below 1. All but an exact count must also be ahead by the least
 * effect. */
static sl_answer answer_below_one(sl_estimate ratio, bool inexact) {
    const double needed = inexact ? 1 / SL_LEAST_EFFECT : 1 - rounding;
    if (ratio.high < 1 && ratio.value < needed)
        return SL_YES;
    return ratio.low >= needed ? SL_NO : SL_OPEN;
}

static sl_answer answer_strictly(const sl_figure *figure, double low, double high) {
    const sl_estimate is = figure->estimate;
    return answer_below_one(isinf(high)
                                ? (sl_estimate){low / is.value, low / is.high, low / is.low}
                                : (sl_estimate){is.value / high, is.low / high, is.high / high},
                            is_inexact(figure));
}

static sl_answer answer_within(const sl_figure *figure, double low, double high) {
    return sl_answer_between(figure->estimate, low, high);
}

static void answer_each(const GPtrArray *figures, sl_rule_result *result,
                        sl_answer (*answer)(const sl_figure *, double, double)) {
    for (guint i = 0; i < figures->len; i++) {
        sl_figure *figure = sl_figures_add_copy(result->cases, figures->pdata[i]);
        figure->estimate = sl_figure_estimate(figure, result->singly ? 1 : figures->len);
        figure->answer = answer(figure, result->low, result->high);
        if (figure->answer == SL_OPEN && is_split(figure, result->low, result->high))
            figure->answer = SL_SPLIT;
    }
}

static bool rule_strictly(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                          double *limit, GError **error) {
    const char *name = NULL;
    *limit = 1;
    if (!sl_unpack(rule, "the rule", error, "{ss s?F}", "name", &name, "limit", limit))
        return false;
    if (*limit <= 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the rule's limit must be above 0");
    const bool inexact = is_inexact(figures->pdata[0]);
    g_string_printf(result->rule, "is %s %g%s", name, *limit, inexact ? " by 2% or more" : "");
    answer_each(figures, result, answer_strictly);
    return true;
}

bool sl_rule_below(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                   GError **error) {
    return rule_strictly(rule, figures, result, &result->high, error);
}

bool sl_rule_above(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                   GError **error) {
    return rule_strictly(rule, figures, result, &result->low, error);
}

bool sl_rule_between(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                     GError **error) {
    const char *name = NULL;
    if (!sl_unpack(rule, "the rule", error, "{ss s?F s?F}", "name", &name, "low", &result->low,
                   "high", &result->high))
        return false;
    if (result->low > result->high || (isinf(result->low) && isinf(result->high)))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "'between' needs a low or a high, in that order");
    if (isinf(result->low))
        g_string_printf(result->rule, "is at most %g", result->high);
    else if (isinf(result->high))
        g_string_printf(result->rule, "is at least %g", result->low);
    else if (result->low == result->high)
        g_string_printf(result->rule, "is exactly %g", result->low);
    else
        g_string_printf(result->rule, "is from %g to %g", result->low, result->high);
    answer_each(figures, result, answer_within);
    return true;
}
