#include "analysis/study/figures/query.h"

#include "analysis/study/figures/sources.h"

#include <math.h>

enum { DEEPEST = 12 };

static void *refuse(GError **error, const char *message) {
    sl_fail(error, SL_EXIT_BAD_INPUT, "%s", message);
    return NULL;
}

static json_t *factors_of(const json_t *levels) {
    json_t *factors = json_array();
    const char *factor = NULL;
    json_t *level = NULL;
    json_object_foreach((json_t *)levels, factor, level) {
        json_array_append_new(factors, json_string(factor));
    }
    return factors;
}

/* Each of `tops` over each of `bottoms` that agrees with it in the factors `shared`.
 * Where a top meets several, the factor "rival" tells them apart. */
static GPtrArray *divide(const GPtrArray *tops, const GPtrArray *bottoms, const json_t *shared) {
    g_autoptr(GPtrArray) groups = sl_figures_by(bottoms, shared);
    g_autoptr(json_t) constants = sl_figures_constants(bottoms);
    json_array_extend(constants, (json_t *)shared);
    GPtrArray *ratios = sl_figures_new();
    for (guint t = 0; t < tops->len; t++) {
        const sl_figure *top = tops->pdata[t];
        for (guint g = 0; g < groups->len; g++) {
            const sl_group *group = groups->pdata[g];
            if (!sl_levels_match(top->at, group->at))
                continue;
            for (guint b = 0; b < group->members->len; b++) {
                const sl_figure *bottom = group->members->pdata[b];
                sl_figure *ratio = sl_figures_add_copy(ratios, top);
                sl_figure_multiply(ratio, bottom, -1);
                g_autoptr(json_t) rival = sl_levels_without(bottom->at, constants);
                g_autofree char *name = sl_levels_text(rival);
                if (*name)
                    json_object_set_new(ratio->at, "rival", json_string(name));
            }
        }
    }
    return ratios;
}

static GPtrArray *all_but(const GPtrArray *figures, const json_t *selector) {
    GPtrArray *others = sl_figures_new();
    for (guint i = 0; i < figures->len; i++)
        if (!sl_levels_match(((const sl_figure *)figures->pdata[i])->at, selector))
            sl_figures_add_copy(others, figures->pdata[i]);
    return others;
}

static GPtrArray *step_over(sl_scope scope G_GNUC_UNUSED, const GPtrArray *figures,
                            const json_t *step, GError **error) {
    json_t *of = NULL;
    json_t *over = NULL;
    if (!sl_unpack(step, "the step 'over'", error, "{s?o so}", "of", &of, "over", &over))
        return NULL;
    g_autoptr(GPtrArray) bottoms = sl_figures_select(figures, over, error);
    if (!bottoms)
        return NULL;
    g_autoptr(GPtrArray) tops = of ? sl_figures_select(figures, of, error) : all_but(figures, over);
    if (!tops)
        return NULL;
    g_autoptr(json_t) named = factors_of(over);
    g_autoptr(json_t) rest = sl_levels_without(((const sl_figure *)figures->pdata[0])->at, named);
    g_autoptr(json_t) shared = factors_of(rest);
    return divide(tops, bottoms, shared);
}

static GPtrArray *step_per(sl_scope scope, const GPtrArray *figures, const json_t *step,
                           GError **error) {
    g_autoptr(GPtrArray) bottoms = sl_query(scope, json_object_get(step, "per"), error);
    if (!bottoms)
        return NULL;
    g_autoptr(json_t) theirs = factors_of(((const sl_figure *)bottoms->pdata[0])->at);
    g_autoptr(json_t) both = sl_levels_only(((const sl_figure *)figures->pdata[0])->at, theirs);
    g_autoptr(json_t) shared = factors_of(both);
    return divide(figures, bottoms, shared);
}

static GPtrArray *step_where(sl_scope scope G_GNUC_UNUSED, const GPtrArray *figures,
                             const json_t *step, GError **error) {
    return sl_figures_select(figures, json_object_get(step, "where"), error);
}

static GPtrArray *step_label(sl_scope scope G_GNUC_UNUSED, const GPtrArray *figures,
                             const json_t *step, GError **error) {
    json_t *labels = json_object_get(step, "label");
    if (!json_is_object(labels))
        return refuse(error, "'label' must be an object");
    GPtrArray *labelled = sl_figures_select(figures, NULL, NULL);
    for (guint i = 0; i < labelled->len; i++) {
        json_t *at = ((sl_figure *)labelled->pdata[i])->at;
        const char *factor = NULL;
        json_t *level = NULL;
        json_object_foreach(labels, factor, level) {
            if (sl_label(level))
                json_object_set_new(at, factor, json_string(sl_label(level)));
            else
                json_object_del(at, factor);
        }
    }
    return labelled;
}

/* The power to which each of a group's figures is raised in their product. */
typedef void (*weighing)(const GPtrArray *members, const char *factor, double *powers);

static void weigh_equally(const GPtrArray *members, const char *factor G_GNUC_UNUSED,
                          double *powers) {
    for (guint i = 0; i < members->len; i++)
        powers[i] = 1.0 / members->len;
}

/* Least squares over the factor's doublings. */
static void weigh_for_slope(const GPtrArray *members, const char *factor, double *powers) {
    double mean = 0;
    for (guint i = 0; i < members->len; i++) {
        const sl_figure *member = members->pdata[i];
        powers[i] = log2(sl_label_number(sl_json_string_at(member->at, factor)));
        mean += powers[i] / members->len;
    }
    double squares = 0;
    for (guint i = 0; i < members->len; i++)
        squares += (powers[i] - mean) * (powers[i] - mean);
    for (guint i = 0; i < members->len; i++)
        powers[i] = (powers[i] - mean) / squares;
}

static void combine(sl_figure *product, GPtrArray *members, const char *factor, weighing weigh) {
    for (guint i = members->len; i-- > 0;)
        if (((const sl_figure *)members->pdata[i])->state == SL_FIGURE_INAPPLICABLE)
            g_ptr_array_remove_index(members, i);
    g_autofree double *powers = g_new(double, members->len);
    weigh(members, factor, powers);
    if (members->len == 0 || !isfinite(powers[0])) {
        sl_figure_set_missing(product, SL_FIGURE_INAPPLICABLE, "too few of its levels apply");
        return;
    }
    for (guint i = 0; i < members->len; i++)
        sl_figure_multiply(product, members->pdata[i], powers[i]);
}

static GPtrArray *combine_across(const GPtrArray *figures, const json_t *factors, weighing weigh,
                                 GError **error) {
    if (!sl_figures_have(figures, factors, error))
        return NULL;
    g_autoptr(GPtrArray) groups = sl_figures_across(figures, factors);
    GPtrArray *products = sl_figures_new();
    for (guint i = 0; i < groups->len; i++) {
        const sl_group *group = groups->pdata[i];
        combine(sl_figures_add(products, group->at), group->members,
                sl_label(sl_list_item(factors, 0)), weigh);
    }
    return products;
}

static GPtrArray *step_pool(sl_scope scope G_GNUC_UNUSED, const GPtrArray *figures,
                            const json_t *step, GError **error) {
    return combine_across(figures, json_object_get(step, "pool"), weigh_equally, error);
}

static GPtrArray *step_growth(sl_scope scope G_GNUC_UNUSED, const GPtrArray *figures,
                              const json_t *step, GError **error) {
    if (!sl_json_string_at(step, "growth"))
        return refuse(error, "'growth' takes one factor");
    return combine_across(figures, json_object_get(step, "growth"), weigh_for_slope, error);
}

static GPtrArray *take_step(sl_scope scope, const GPtrArray *figures, const json_t *step,
                            GError **error) {
    static const struct {
        const char *name;
        GPtrArray *(*take)(sl_scope, const GPtrArray *, const json_t *, GError **);
    } steps[] = {{"over", step_over}, {"where", step_where},   {"per", step_per},
                 {"pool", step_pool}, {"growth", step_growth}, {"label", step_label}};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++)
        if (json_object_get(step, steps[i].name) &&
            (json_object_size(step) == 1 || steps[i].take == step_over))
            return steps[i].take(scope, figures, step, error);
    return refuse(error, "a step is one of where, over, per, pool, growth and label");
}

typedef struct {
    json_t *from, *metric, *per, *steps;
    const char *formula, *published, *rows, *columns;
} request;

static GPtrArray *read_metric(sl_scope scope, const sl_experiment *experiment, const char *metric) {
    GPtrArray *figures = sl_metric_figures(experiment, metric, scope.guests);
    const size_t wanted = scope.study->imagined_sweeps * (size_t)experiment->weight;
    for (guint i = 0; wanted > 0 && i < figures->len; i++) {
        GArray *rounds = ((sl_figure *)figures->pdata[i])->rounds;
        g_autoptr(GArray) taken = rounds ? g_array_copy(rounds) : NULL;
        while (taken && taken->len > 0 && rounds->len + taken->len <= wanted)
            g_array_append_vals(rounds, taken->data, taken->len);
    }
    return figures;
}

static GPtrArray *read_experiment(sl_scope scope, const sl_experiment *experiment,
                                  const json_t *metric, const char *formula, GError **error) {
    if (formula)
        return sl_formula_figures(experiment, formula, scope.guests, error);
    if (!json_is_array(metric))
        return read_metric(scope, experiment, sl_label(metric) ? sl_label(metric) : "time_ns");
    GPtrArray *joined = sl_figures_new();
    for (size_t i = 0; i < json_array_size(metric); i++) {
        const char *name = sl_label(json_array_get(metric, i));
        GPtrArray *figures = read_metric(scope, experiment, name ? name : "");
        for (guint f = 0; f < figures->len; f++)
            json_object_set_new(((sl_figure *)figures->pdata[f])->at, "metric", json_string(name));
        g_ptr_array_extend_and_steal(joined, figures);
    }
    return joined;
}

static GPtrArray *read_source(sl_scope scope, const request *asked, GError **error) {
    if (asked->published)
        return sl_published_figures(scope.study->published, asked->published, asked->rows,
                                    asked->columns, error);
    const char *name = json_string_value(asked->from);
    const sl_experiment *experiment = name ? sl_study_experiment(scope.study, name) : NULL;
    if (!experiment && (asked->metric || asked->formula || asked->per))
        return refuse(error, "'metric', 'formula' and 'per' need 'from' to name an experiment");
    if (!experiment)
        return sl_query(scope, asked->from, error);
    g_autoptr(GPtrArray) figures =
        read_experiment(scope, experiment, asked->metric, asked->formula, error);
    if (!figures || !asked->per || figures->len == 0)
        return g_steal_pointer(&figures);
    g_autoptr(json_t) step = json_pack("{s{sssO}}", "per", "from", name, "formula", asked->per);
    return step_per(scope, figures, step, error);
}

static GPtrArray *answer(sl_scope scope, const json_t *query, GError **error) {
    request asked = {.rows = "row", .columns = "column"};
    if (!sl_unpack(query, "a query", error, "{s?o s?o s?o s?o s?s s?s s?s s?s}", "from",
                   &asked.from, "metric", &asked.metric, "per", &asked.per, "steps", &asked.steps,
                   "formula", &asked.formula, "published", &asked.published, "rows", &asked.rows,
                   "columns", &asked.columns))
        return NULL;
    GPtrArray *figures = read_source(scope, &asked, error);
    for (size_t i = 0; figures && figures->len > 0 && i < sl_list_size(asked.steps); i++) {
        g_autoptr(GPtrArray) before = figures;
        figures = take_step(scope, before, sl_list_item(asked.steps, i), error);
    }
    return figures;
}

static GPtrArray *join(sl_scope scope, const json_t *queries, GError **error) {
    g_autoptr(GPtrArray) joined = sl_figures_new();
    for (size_t i = 0; i < json_array_size(queries); i++) {
        GPtrArray *figures = sl_query(scope, json_array_get(queries, i), error);
        if (!figures)
            return NULL;
        g_ptr_array_extend_and_steal(joined, figures);
    }
    return g_steal_pointer(&joined);
}

static GPtrArray *look_up(sl_scope scope, const char *name, GError **error) {
    const sl_experiment *experiment = sl_study_experiment(scope.study, name);
    if (experiment)
        return read_metric(scope, experiment, "time_ns");
    const json_t *query = json_object_get(json_object_get(scope.study->file, "figures"), name);
    if (query)
        return sl_query(scope, query, error);
    sl_fail(error, SL_EXIT_BAD_INPUT, "no experiment or figures are named '%s'", name);
    return NULL;
}

GPtrArray *sl_query(sl_scope scope, const json_t *query, GError **error) {
    if (++scope.depth > DEEPEST)
        return refuse(error, "figures are defined by themselves, or nested too deeply");
    g_autoptr(GPtrArray) figures = json_is_string(query)
                                       ? look_up(scope, json_string_value(query), error)
                                   : json_is_array(query) ? join(scope, query, error)
                                                          : answer(scope, query, error);
    if (figures && figures->len == 0)
        return refuse(error, "a query leaves no figures");
    return g_steal_pointer(&figures);
}
