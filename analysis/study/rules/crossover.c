/* Where along a factor a ratio of times falls below 1 for good. */
#include "analysis/stats/timing.h"
#include "analysis/study/rules/rules.h"

#include <math.h>

/* `members` rise along the factor. The interval runs from the last level at which the ratio is
 * shown to be above 1 to the first from which it is always shown to be below. */
static void locate(sl_figure *crossing, const GPtrArray *members, const char *along,
                   size_t comparisons) {
    sl_estimate found = {NAN, 0, INFINITY};
    double last_x = NAN;
    double last_log = NAN;
    crossing->reach = INFINITY;
    for (guint i = 0; i < members->len; i++) {
        const sl_figure *member = members->pdata[i];
        if (member->state == SL_FIGURE_INAPPLICABLE)
            continue;
        sl_figure_inherit(crossing, member);
        const double x = sl_label_number(sl_json_string_at(member->at, along));
        const sl_estimate ratio = sl_figure_estimate(member, comparisons);
        const int sign = sl_ratio_sign(ratio);
        if (sign > 0)
            found.low = x;
        found.high = sign < 0 ? fmin(found.high, x) : INFINITY;
        if (ratio.value >= 1)
            found.value = NAN;
        else if (last_log >= 0)
            found.value = last_x * pow(x / last_x, last_log / (last_log - log(ratio.value)));
        if (ratio.value < 1 && isinf(crossing->reach))
            crossing->reach = isnan(found.value) ? 0 : found.value;
        last_x = x;
        last_log = log(ratio.value);
    }
    if (crossing->state == SL_FIGURE_MEASURED && (found.low > 0 || isfinite(found.high)))
        crossing->estimate = found;
}

bool sl_rule_crossover(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                       GError **error) {
    const char *name = NULL;
    const char *along = NULL;
    if (!sl_unpack(rule, "the rule", error, "{ss ss sF sF}", "name", &name, "along", &along, "low",
                   &result->low, "high", &result->high) ||
        !sl_figures_have(figures, json_object_get(rule, "along"), error))
        return false;
    g_string_printf(result->rule, "is from %.10g to %.10g", result->low, result->high);
    g_autoptr(GPtrArray) groups = sl_figures_across(figures, json_object_get(rule, "along"));
    for (guint i = 0; i < groups->len; i++) {
        const sl_group *group = groups->pdata[i];
        sl_figure *crossing = sl_figures_add(result->cases, group->at);
        locate(crossing, group->members, along, figures->len);
        crossing->answer = sl_answer_between(crossing->estimate, result->low, result->high);
    }
    return true;
}
