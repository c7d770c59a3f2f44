#include "analysis/study/claims/check.h"

#include "analysis/study/figures/plots.h"
#include "analysis/study/figures/query.h"
#include "analysis/study/rules/rules.h"

#include <math.h>

enum { MOST_BARS = 40 };

static const struct {
    const char *name;
    sl_rule *apply;
} rules[] = {
    {"below", sl_rule_below},
    {"above", sl_rule_above},
    {"between", sl_rule_between},
    {"crossover", sl_rule_crossover},
    {"predictor", sl_rule_predictor},
    {"attribution", sl_rule_attribution},
    {"scout-finds", sl_rule_scout_finds},
};

static bool apply_rule(const json_t *given, const GPtrArray *figures, sl_rule_result *result,
                       GError **error) {
    g_autoptr(json_t) rule =
        json_is_string(given) ? json_pack("{sO}", "name", given) : json_incref((json_t *)given);
    const char *name = sl_json_string_at(rule, "name");
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (g_strcmp0(name, rules[i].name) != 0)
            continue;
        if (!figures && rules[i].apply != sl_rule_scout_finds)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "the rule '%s' needs figures", name);
        return rules[i].apply(rule, figures, result, error);
    }
    return sl_fail(error, SL_EXIT_BAD_INPUT, "there is no rule '%s'", name ? name : "");
}

static void count_answers(const GPtrArray *cases, size_t answers[SL_ANSWERS]) {
    for (guint i = 0; i < cases->len; i++) {
        const sl_figure *figure = cases->pdata[i];
        answers[figure->answer] += figure->state < SL_FIGURE_ABSENT;
    }
}

static bool lies_further(const sl_figure *left, const sl_figure *right,
                         const sl_rule_result *result) {
    const double a = left->estimate.value;
    const double b = right->estimate.value;
    return fmax(a - result->high, result->low - a) > fmax(b - result->high, result->low - b);
}

/* How badly a case fits the claim: by its answer first, then by its value. */
static bool fits_worse(const sl_figure *left, const sl_figure *right,
                       const sl_rule_result *result) {
    static const int rank[SL_ANSWERS] = {[SL_YES] = 0, [SL_OPEN] = 1, [SL_SPLIT] = 2, [SL_NO] = 3};
    return left->answer != right->answer ? rank[left->answer] > rank[right->answer]
                                         : lies_further(left, right, result);
}

/* All must agree, so the worst stands for them. */
static void take_worst(const sl_group *group, const sl_rule_result *result, GPtrArray *extremes) {
    const sl_figure *worst = group->members->pdata[0];
    const sl_figure *furthest = worst;
    for (guint i = 1; i < group->members->len; i++) {
        const sl_figure *member = group->members->pdata[i];
        worst = fits_worse(member, worst, result) ? member : worst;
        furthest = lies_further(member, furthest, result) ? member : furthest;
    }
    sl_figure *joint = sl_figures_add_copy(result->cases, worst);
    for (guint i = 0; i < group->members->len; i++)
        sl_figure_inherit(joint, group->members->pdata[i]);
    if (joint->state == SL_FIGURE_ABSENT)
        joint->answer = SL_OPEN;
    sl_figure *extreme = sl_figures_add_copy(extremes, furthest);
    sl_figure_inherit(extreme, joint);
    extreme->answer = joint->answer;
}

/* The share that agree: from those that surely do, to all that may. */
static void take_share(GPtrArray *cases, const sl_group *group, double needed) {
    size_t answers[SL_ANSWERS] = {0};
    count_answers(group->members, answers);
    sl_figure *share = sl_figures_add(cases, group->at);
    for (guint i = 0; i < group->members->len; i++)
        sl_figure_inherit(share, group->members->pdata[i]);
    if (share->state != SL_FIGURE_MEASURED)
        return;
    const double all = group->members->len;
    share->estimate =
        (sl_estimate){NAN, (double)answers[SL_YES] / all, 1 - (double)answers[SL_NO] / all};
    if (answers[SL_YES] + answers[SL_NO] == group->members->len)
        share->estimate.value = share->estimate.high = share->estimate.low;
    share->answer = sl_answer_between(share->estimate, needed, INFINITY);
}

static void add_factors(GString *text, const json_t *factors) {
    for (size_t i = 0; i < sl_list_size(factors); i++)
        g_string_append_printf(text, "%s%s", i > 0 ? " and " : "",
                               sl_label(sl_list_item(factors, i)));
}

static bool join_cases(sl_rule_result *result, const json_t *jointly, GPtrArray *extremes,
                       GError **error) {
    if (!sl_figures_have(result->cases, jointly, error))
        return false;
    g_autoptr(json_t) factors = json_array();
    for (size_t i = 0; i < sl_list_size(jointly); i++)
        json_array_append(factors, sl_list_item(jointly, i));
    if (sl_figures_find(result->cases, "rival", NULL))
        json_array_append_new(factors, json_string("rival"));
    for (guint i = result->cases->len; i-- > 0;)
        if (((const sl_figure *)result->cases->pdata[i])->state == SL_FIGURE_INAPPLICABLE)
            g_ptr_array_remove_index(result->cases, i);
    if (json_array_size(factors) == 0)
        return true;
    g_string_append(result->rule, " for every ");
    add_factors(result->rule, factors);
    g_autoptr(GPtrArray) before = result->cases;
    g_autoptr(GPtrArray) groups = sl_figures_across(before, factors);
    result->cases = sl_figures_new();
    for (guint i = 0; i < groups->len; i++)
        take_worst(groups->pdata[i], result, extremes);
    return true;
}

static bool share_cases(sl_rule_result *result, const json_t *most, GError **error) {
    json_t *over = NULL;
    double needed = 0;
    if (!sl_unpack(most, "'most'", error, "{so sF}", "of", &over, "share", &needed) ||
        (result->cases->len > 0 && !sl_figures_have(result->cases, over, error)))
        return false;
    g_string_append_printf(result->rule, ", in at least %g%% of the cases, taking each ",
                           100 * needed);
    add_factors(result->rule, over);
    /* Each case named its own worst rival. */
    g_autoptr(GPtrArray) before = result->cases;
    for (guint i = 0; i < before->len; i++)
        json_object_del(((sl_figure *)before->pdata[i])->at, "rival");
    g_autoptr(GPtrArray) groups = sl_figures_across(before, over);
    result->cases = sl_figures_new();
    for (guint i = 0; i < groups->len; i++)
        take_share(result->cases, groups->pdata[i], needed);
    result->low = needed;
    result->high = INFINITY;
    return true;
}

static sl_verdict verdict_of(const size_t answers[SL_ANSWERS], bool universal) {
    const size_t yes = answers[SL_YES];
    const size_t no = answers[SL_NO];
    const size_t all = yes + no + answers[SL_OPEN] + answers[SL_SPLIT];
    if (universal && no > 0)
        return SL_FAILS;
    if ((yes > 0 && no > 0) || answers[SL_SPLIT] > 0)
        return SL_MIXED;
    if (yes > 0 && (universal ? yes == all : 4 * yes >= 3 * all))
        return SL_HOLDS;
    return no > 0 && 2 * no >= all ? SL_FAILS : SL_INCONCLUSIVE;
}

/* The check's own plot is of its figures; without one, it is of its cases. */
static bool add_plot(const char *what, const json_t *given, GPtrArray *figures,
                     const sl_rule_result *result, GError **error) {
    const bool few = result->cases->len <= MOST_BARS;
    g_autoptr(json_t) spec = json_pack("{ssssss}", "mark", "the rule's limit", "kind",
                                       few ? "bars" : "table", "title", what);
    json_t *marks = json_array();
    if (isfinite(result->low))
        json_array_append_new(marks, json_real(result->low));
    if (isfinite(result->high) && result->high != result->low)
        json_array_append_new(marks, json_real(result->high));
    json_object_set_new(spec, "marks", marks);
    if (!given || !figures)
        return sl_add_plots(result->plots, spec, result->cases, error);
    if (json_object_update(spec, (json_t *)given) != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "a plot must be an object");
    sl_figures_settle(figures, 1);
    return sl_add_plots(result->plots, spec, figures, error);
}

sl_check *sl_check_new(const sl_study *study, const json_t *spec, json_t *plots, GError **error) {
    g_autoptr(sl_check) check = g_new0(sl_check, 1);
    json_t *query = NULL;
    json_t *rule = NULL;
    json_t *jointly = NULL;
    json_t *most = NULL;
    json_t *plot = NULL;
    const char *architecture = NULL;
    int optional = 0;
    int universal = 0;
    if (!sl_unpack(spec, "a check", error, "{ss s?s s?o so s?o s?o s?o s?b s?b s?s s?s}", "what",
                   &check->what, "name", &check->name, "figures", &query, "rule", &rule, "jointly",
                   &jointly, "most", &most, "plot", &plot, "optional", &optional, "universal",
                   &universal, "on", &architecture, "not_on", &architecture))
        return NULL;
    g_autoptr(GPtrArray) figures =
        query ? sl_query((sl_scope){.study = study}, query, error) : NULL;
    if (query && !figures)
        return NULL;
    for (guint i = 0; figures && i < figures->len && !check->inapplicable; i++) {
        const sl_figure *figure = figures->pdata[i];
        check->inapplicable = figure->state == SL_FIGURE_INAPPLICABLE ? figure->reason : NULL;
    }
    sl_rule_result result = {sl_figures_new(), g_string_new(NULL), plots,
                             most != NULL,     -INFINITY,          INFINITY};
    check->extremes = sl_figures_new();
    const bool ruled = apply_rule(rule, figures, &result, error) &&
                       join_cases(&result, jointly, check->extremes, error) &&
                       (!plots || add_plot(check->what, plot, figures, &result, error)) &&
                       (!most || share_cases(&result, most, error));
    check->cases = result.cases;
    check->rule = result.rule;
    if (!ruled)
        return NULL;
    if (universal)
        g_string_append(check->rule, ", and one counterexample refutes it");
    if (most || check->extremes->len == 0) {
        g_ptr_array_unref(check->extremes);
        check->extremes = g_ptr_array_ref(check->cases);
    }
    check->optional = optional;
    check->universal = universal;
    check->shares = most != NULL;
    count_answers(check->cases, check->answers);
    check->verdict = verdict_of(check->answers, universal);
    /* One case more can make any other verdict mixed. */
    const bool is_final = check->verdict == SL_MIXED || (universal && check->verdict == SL_FAILS);
    check->awaited = !is_final && (sl_figures_lack_rounds(check->cases) ||
                                   (figures && sl_figures_lack_rounds(figures)));
    if (check->awaited)
        check->verdict = SL_INCONCLUSIVE;
    return g_steal_pointer(&check);
}

sl_verdict sl_check_verdict_on(const sl_check *check, const GPtrArray *cases) {
    size_t answers[SL_ANSWERS] = {0};
    count_answers(cases, answers);
    return sl_figures_lack_rounds(cases) ? SL_INCONCLUSIVE : verdict_of(answers, check->universal);
}

void sl_check_free(sl_check *check) {
    if (check->cases) {
        g_ptr_array_unref(check->extremes);
        g_ptr_array_unref(check->cases);
        g_string_free(check->rule, TRUE);
    }
    g_free(check);
}
