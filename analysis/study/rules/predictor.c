/* Which count best predicts time, by Spearman's rank correlation over cells.
 *
 * A kernel's cells are not independent, so the intervals come from a bootstrap that draws whole
 * kernels, and then each cell's rounds. */
#include "analysis/study/figures/plots.h"
#include "analysis/study/rules/rules.h"
#include "system/order.h"
#include "system/random.h"

#include <math.h>

enum { REPLICATES = 1000, LEAST_CLUSTERS = 4 };

typedef struct {
    const sl_figure *time, *count;
} pair;

static int by_value(const void *left, const void *right) {
    return sl_by_number(*(double *const *)left, *(double *const *)right);
}

/* Replaces the values by their ranks, less the mean rank. Ties share theirs. */
static void rank(GArray *values) {
    g_autoptr(GPtrArray) order = g_ptr_array_sized_new(values->len);
    for (guint i = 0; i < values->len; i++)
        g_ptr_array_add(order, &g_array_index(values, double, i));
    g_ptr_array_sort(order, by_value);
    for (guint first = 0, end = 0; first < order->len; first = end) {
        while (end < order->len && by_value(&order->pdata[first], &order->pdata[end]) == 0)
            end++;
        for (guint i = first; i < end; i++)
            *(double *)order->pdata[i] = ((double)(first + end) - order->len) / 2;
    }
}

/* Spoils both arrays. A count that never varies predicts nothing. */
static double rank_correlation(GArray *left, GArray *right) {
    rank(left);
    rank(right);
    double both = 0;
    double left_squares = 0;
    double right_squares = 0;
    for (guint i = 0; i < left->len; i++) {
        const double a = g_array_index(left, double, i);
        const double b = g_array_index(right, double, i);
        both += a * b;
        left_squares += a * a;
        right_squares += b * b;
    }
    return both == 0 ? 0 : both / sqrt(left_squares * right_squares);
}

/* Of GArray of pair. What is not measured in `members` passes its state to `result`. */
static GPtrArray *clusters_of(const GPtrArray *members, const json_t *unit, const char *metric,
                              sl_figure *result) {
    g_autoptr(json_t) factor = json_string("metric");
    g_autoptr(GPtrArray) units = sl_figures_by(members, unit);
    GPtrArray *clusters = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint u = 0; u < units->len; u++) {
        g_autoptr(GPtrArray) cells =
            sl_figures_across(((const sl_group *)units->pdata[u])->members, factor);
        GArray *cluster = g_array_new(FALSE, FALSE, sizeof(pair));
        for (guint c = 0; c < cells->len; c++) {
            const GPtrArray *metrics = ((const sl_group *)cells->pdata[c])->members;
            const pair both = {sl_figures_find(metrics, "metric", "time_ns"),
                               sl_figures_find(metrics, "metric", metric)};
            if (!both.time || !both.count || both.time->state == SL_FIGURE_INAPPLICABLE)
                continue;
            sl_figure_inherit(result, both.time);
            sl_figure_inherit(result, both.count);
            if (sl_figure_rounds(both.time) < SL_LEAST_STUDY_ROUNDS)
                sl_figure_set_missing(result, SL_FIGURE_AWAITED, "it has too few rounds");
            g_array_append_val(cluster, both);
        }
        g_ptr_array_add(clusters, cluster);
    }
    if (clusters->len < LEAST_CLUSTERS)
        sl_figure_set_missing(result, SL_FIGURE_FAILED, "there are too few kernels to draw from");
    return clusters;
}

/* As many rounds as it has: a single one is noisier than their mean, and ranks worse. */
static double drawn_time(const sl_figure *time, sl_random *random) {
    const size_t rounds = sl_figure_rounds(time);
    double sum = 0;
    for (size_t i = 0; i < rounds; i++)
        sum += g_array_index(time->rounds, double, sl_random_below(random, rounds));
    return exp(time->count.value + sum / (double)rounds);
}

/* Draws the same clusters and rounds for every metric, so that replicates can be subtracted.
 * Without `random` it takes the data as they are. */
static double correlation(const GPtrArray *clusters, sl_random *random) {
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) counts = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint c = 0; c < clusters->len; c++) {
        const GArray *cluster =
            clusters->pdata[random ? sl_random_below(random, clusters->len) : c];
        for (guint i = 0; i < cluster->len; i++) {
            const pair *both = &g_array_index(cluster, pair, i);
            const double time =
                random ? drawn_time(both->time, random) : sl_figure_estimate(both->time, 1).value;
            g_array_append_val(times, time);
            g_array_append_val(counts, both->count->count.value);
        }
    }
    return rank_correlation(times, counts);
}

/* The correlation of `metric` with time, less that of `other` if there is one. */
static void estimate(sl_figure *result, const GPtrArray *members, const json_t *unit,
                     const char *metric, const char *other, size_t comparisons) {
    g_autoptr(GPtrArray) ours = clusters_of(members, unit, metric, result);
    g_autoptr(GPtrArray) theirs = other ? clusters_of(members, unit, other, result) : NULL;
    if (result->state != SL_FIGURE_MEASURED)
        return;
    double replicates[REPLICATES];
    sl_random first = {1};
    sl_random second = first;
    for (size_t i = 0; i < REPLICATES; i++)
        replicates[i] = correlation(ours, &first) - (theirs ? correlation(theirs, &second) : 0);
    const double tail = 0.025 / (double)comparisons;
    const double value = correlation(ours, NULL) - (theirs ? correlation(theirs, NULL) : 0);
    /* Near 1, drawing can only lower a correlation. */
    result->estimate = (sl_estimate){value, fmin(value, sl_quantile(replicates, REPLICATES, tail)),
                                     fmax(value, sl_quantile(replicates, REPLICATES, 1 - tail))};
}

static void add_correlations(GPtrArray *correlations, const sl_group *group, const json_t *unit) {
    g_autoptr(json_t) factor = json_string("metric");
    g_autoptr(GPtrArray) metrics = sl_figures_by(group->members, factor);
    for (guint i = 0; i < metrics->len; i++) {
        json_t *at = ((const sl_group *)metrics->pdata[i])->at;
        const char *metric = sl_json_string_at(at, "metric");
        if (!metric || g_str_equal(metric, "time_ns"))
            continue;
        sl_figure *figure = sl_figures_add(correlations, group->at);
        json_object_update(figure->at, at);
        estimate(figure, group->members, unit, metric, NULL, 1);
    }
}

bool sl_rule_predictor(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                       GError **error) {
    const char *name = NULL;
    const char *better = NULL;
    const char *worse = NULL;
    json_t *unit = NULL;
    json_t *each = NULL;
    if (!sl_unpack(rule, "the rule", error, "{ss ss ss so s?o}", "name", &name, "better", &better,
                   "than", &worse, "resample", &unit, "each", &each) ||
        !sl_figures_have(figures, unit, error) || !sl_figures_have(figures, each, error))
        return false;
    g_autoptr(json_t) needed = json_pack("{s[sss]}", "metric", "time_ns", better, worse);
    g_autoptr(GPtrArray) present = sl_figures_select(figures, needed, error);
    if (!present)
        return false;
    result->low = 0;
    g_string_assign(result->rule, "is above 0");
    g_autoptr(GPtrArray) groups = sl_figures_by(figures, each);
    g_autoptr(GPtrArray) correlations = sl_figures_new();
    for (guint i = 0; i < groups->len; i++) {
        const sl_group *group = groups->pdata[i];
        sl_figure *lead = sl_figures_add(result->cases, group->at);
        estimate(lead, group->members, unit, better, worse, groups->len);
        lead->answer = sl_answer_between(lead->estimate, G_MINDOUBLE, INFINITY);
        if (result->plots)
            add_correlations(correlations, group, unit);
    }
    g_autoptr(json_t) plot =
        json_pack("{ssssssss}", "kind", "bars", "x", "metric", "unit", "Spearman's rho", "title",
                  "How well each count ranks the times");
    return !result->plots || sl_add_plots(result->plots, plot, correlations, error);
}
