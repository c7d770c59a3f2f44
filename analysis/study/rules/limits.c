/* The rules that hold each figure against fixed limits. */
#include "analysis/study/rules/rules.h"
#include "analysis/timing.h"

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

/* For a figure that is to be below 1. A time must also be ahead by the least effect. */
static sl_answer answer_below_one(sl_estimate ratio, bool timed) {
    const double needed = timed ? 1 / SL_LEAST_EFFECT : 1 - rounding;
    if (ratio.high < 1 && ratio.value < needed)
        return SL_YES;
    return ratio.low >= needed ? SL_NO : SL_OPEN;
}

static sl_answer answer_strictly(const sl_figure *figure, double low, double high) {
    const sl_estimate is = figure->estimate;
    return answer_below_one(isinf(high)
                                ? (sl_estimate){low / is.value, low / is.high, low / is.low}
                                : (sl_estimate){is.value / high, is.low / high, is.high / high},
                            figure->rounds != NULL);
}

static sl_answer answer_within(const sl_figure *figure, double low, double high) {
    return sl_answer_between(figure->estimate, low, high);
}

static void answer_each(const GPtrArray *figures, sl_ruling *ruling,
                        sl_answer (*answer)(const sl_figure *, double, double)) {
    for (guint i = 0; i < figures->len; i++) {
        sl_figure *figure = sl_figures_add_copy(ruling->cases, figures->pdata[i]);
        figure->estimate = sl_figure_estimate(figure, ruling->singly ? 1 : figures->len);
        figure->answer = answer(figure, ruling->low, ruling->high);
        if (figure->answer == SL_OPEN && is_split(figure, ruling->low, ruling->high))
            figure->answer = SL_SPLIT;
    }
}

static bool rule_strictly(const json_t *rule, const GPtrArray *figures, sl_ruling *ruling,
                          double *limit, GError **error) {
    const char *name = NULL;
    *limit = 1;
    if (!sl_unpack(rule, "the rule", error, "{ss s?F}", "name", &name, "limit", limit))
        return false;
    if (*limit <= 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the rule's limit must be above 0");
    const bool timed = ((const sl_figure *)figures->pdata[0])->rounds != NULL;
    g_string_printf(ruling->rule, "is %s %g%s", name, *limit, timed ? " by 2% or more" : "");
    answer_each(figures, ruling, answer_strictly);
    return true;
}

bool sl_rule_below(const json_t *rule, const GPtrArray *figures, sl_ruling *ruling,
                   GError **error) {
    return rule_strictly(rule, figures, ruling, &ruling->high, error);
}

bool sl_rule_above(const json_t *rule, const GPtrArray *figures, sl_ruling *ruling,
                   GError **error) {
    return rule_strictly(rule, figures, ruling, &ruling->low, error);
}

bool sl_rule_between(const json_t *rule, const GPtrArray *figures, sl_ruling *ruling,
                     GError **error) {
    const char *name = NULL;
    if (!sl_unpack(rule, "the rule", error, "{ss s?F s?F}", "name", &name, "low", &ruling->low,
                   "high", &ruling->high))
        return false;
    if (ruling->low > ruling->high || (isinf(ruling->low) && isinf(ruling->high)))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "'between' needs a low or a high, in that order");
    if (isinf(ruling->low))
        g_string_printf(ruling->rule, "is at most %g", ruling->high);
    else if (isinf(ruling->high))
        g_string_printf(ruling->rule, "is at least %g", ruling->low);
    else if (ruling->low == ruling->high)
        g_string_printf(ruling->rule, "is exactly %g", ruling->low);
    else
        g_string_printf(ruling->rule, "is from %g to %g", ruling->low, ruling->high);
    answer_each(figures, ruling, answer_within);
    return true;
}
