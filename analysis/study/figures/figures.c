#include "analysis/study/figures/figures.h"
#include "analysis/stats/geometric_mean.h"

#include <math.h>

static const sl_estimate unknown = {NAN, NAN, NAN};

static void free_figure(void *data) {
    sl_figure *figure = data;
    json_decref(figure->at);
    g_clear_pointer(&figure->rounds, g_array_unref);
    g_free(figure);
}

GPtrArray *sl_figures_new(void) {
    return g_ptr_array_new_with_free_func(free_figure);
}

sl_figure *sl_figures_add(GPtrArray *figures, const json_t *at) {
    return sl_figures_add_copy(figures, &(sl_figure){.at = (json_t *)at, .estimate = unknown});
}

sl_figure *sl_figures_add_copy(GPtrArray *figures, const sl_figure *figure) {
    sl_figure *copy = g_memdup2(figure, sizeof *figure);
    copy->at = figure->at ? json_copy(figure->at) : json_object();
    copy->rounds = figure->rounds ? g_array_copy(figure->rounds) : NULL;
    g_ptr_array_add(figures, copy);
    return copy;
}

void sl_figure_set_count(sl_figure *figure, sl_estimate count, const char *source) {
    figure->count = (sl_estimate){log(count.value), log(fmax(count.low, 0)), log(count.high)};
    figure->source = g_intern_string(source);
}

void sl_figure_set_missing(sl_figure *figure, sl_figure_state state, const char *reason) {
    if (state <= figure->state)
        return;
    figure->state = state;
    figure->reason = g_intern_string(reason ? reason : "no reason was recorded");
}

void sl_figure_inherit(sl_figure *figure, const sl_figure *part) {
    sl_figure_set_missing(figure, part->state, part->reason);
    figure->inexact |= part->inexact;
    /* A measurement over a published figure still has the measurement's source. */
    if (!figure->source) {
        figure->source = part->source;
    } else if (part->source && !strstr(figure->source, part->source) &&
               !g_str_equal(part->source, "paper")) {
        g_autofree char *both = g_strjoin(", ", figure->source, part->source, NULL);
        figure->source = g_intern_string(both);
    }
}

/* Of logarithms, where none over none is one: two counts of zero are equal. */
static double add(double left, double right) {
    return isinf(left) && left == -right ? 0 : left + right;
}

void sl_figure_multiply(sl_figure *figure, const sl_figure *part, double power) {
    sl_figure_inherit(figure, part);
    if (power == 0)
        return;
    const sl_estimate by = part->count;
    figure->count = (sl_estimate){add(figure->count.value, power * by.value),
                                  add(figure->count.low, power * (power > 0 ? by.low : by.high)),
                                  add(figure->count.high, power * (power > 0 ? by.high : by.low))};
    if (part->rounds)
        sl_multiply_rounds(&figure->rounds, part->rounds, power);
}

sl_estimate sl_figure_estimate(const sl_figure *figure, size_t comparisons) {
    if (figure->state != SL_FIGURE_MEASURED)
        return unknown;
    sl_estimate timed = {0, 0, 0};
    if (figure->rounds)
        timed = sl_mean((const double *)figure->rounds->data, figure->rounds->len, comparisons);
    if (figure->rounds && figure->rounds->len < SL_LEAST_STUDY_ROUNDS)
        timed.low = timed.high = NAN;
    return sl_exp((sl_estimate){figure->count.value + timed.value, figure->count.low + timed.low,
                                figure->count.high + timed.high});
}

void sl_figures_settle(GPtrArray *figures, size_t comparisons) {
    for (guint i = 0; i < figures->len; i++) {
        sl_figure *figure = figures->pdata[i];
        figure->estimate = sl_figure_estimate(figure, comparisons);
    }
}

size_t sl_figure_rounds(const sl_figure *figure) {
    return figure->rounds ? figure->rounds->len : 0;
}

double sl_figure_round(const sl_figure *figure, size_t round) {
    return exp(figure->count.value + g_array_index(figure->rounds, double, round));
}

bool sl_figures_lack_rounds(const GPtrArray *figures) {
    for (guint i = 0; i < figures->len; i++) {
        const sl_figure *figure = figures->pdata[i];
        if (figure->state == SL_FIGURE_AWAITED || figure->state == SL_FIGURE_FAILED ||
            (figure->state == SL_FIGURE_MEASURED && figure->rounds &&
             figure->rounds->len < SL_LEAST_STUDY_ROUNDS))
            return true;
    }
    return false;
}

const sl_figure *sl_figures_find(const GPtrArray *figures, const char *factor, const char *level) {
    for (guint i = 0; factor && i < figures->len; i++) {
        const sl_figure *figure = figures->pdata[i];
        const char *found = sl_json_string_at(figure->at, factor);
        if (found && (!level || g_str_equal(found, level)))
            return figure;
    }
    return NULL;
}

bool sl_figures_have(const GPtrArray *figures, const json_t *factors, GError **error) {
    for (size_t i = 0; i < sl_list_size(factors); i++) {
        const char *factor = sl_label(sl_list_item(factors, i));
        if (!sl_figures_find(figures, factor, NULL))
            return sl_fail(error, SL_EXIT_BAD_INPUT, "there is no factor '%s'",
                           factor ? factor : "");
    }
    return true;
}

static bool check_selector(const GPtrArray *figures, const json_t *selector, GError **error) {
    if (selector && !json_is_object(selector))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "a selector must be an object");
    const char *factor = NULL;
    json_t *levels = NULL;
    json_object_foreach((json_t *)selector, factor, levels) {
        for (size_t i = 0; i < sl_list_size(levels); i++) {
            const char *level = sl_label(sl_list_item(levels, i));
            if (!level || !sl_figures_find(figures, factor, level))
                return sl_fail(error, SL_EXIT_BAD_INPUT, "nothing has %s '%s'", factor,
                               level ? level : "");
        }
    }
    return true;
}

GPtrArray *sl_figures_select(const GPtrArray *figures, const json_t *selector, GError **error) {
    if (!check_selector(figures, selector, error))
        return NULL;
    GPtrArray *selected = sl_figures_new();
    for (guint i = 0; i < figures->len; i++) {
        const sl_figure *figure = figures->pdata[i];
        if (sl_levels_match(figure->at, selector))
            sl_figures_add_copy(selected, figure);
    }
    return selected;
}

json_t *sl_figures_constants(const GPtrArray *figures) {
    json_t *constants = json_array();
    if (figures->len == 0)
        return constants;
    const char *factor = NULL;
    json_t *level = NULL;
    json_object_foreach(((const sl_figure *)figures->pdata[0])->at, factor, level) {
        bool constant = true;
        for (guint i = 1; constant && i < figures->len; i++)
            constant =
                json_equal(level, json_object_get(((sl_figure *)figures->pdata[i])->at, factor));
        if (constant)
            json_array_append_new(constants, json_string(factor));
    }
    return constants;
}

static void free_group(void *data) {
    sl_group *group = data;
    json_decref(group->at);
    g_ptr_array_unref(group->members);
    g_free(group);
}

static GPtrArray *groups_of(const GPtrArray *figures, const json_t *factors,
                            json_t *(*reduce)(const json_t *, const json_t *)) {
    GPtrArray *groups = g_ptr_array_new_with_free_func(free_group);
    g_autoptr(GHashTable) by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < figures->len; i++) {
        sl_figure *figure = figures->pdata[i];
        g_autoptr(json_t) at = reduce(figure->at, factors);
        g_autofree char *key = sl_levels_key(at);
        sl_group *group = g_hash_table_lookup(by_key, key);
        if (!group) {
            group = g_new(sl_group, 1);
            *group = (sl_group){g_steal_pointer(&at), g_ptr_array_new()};
            g_hash_table_insert(by_key, g_steal_pointer(&key), group);
            g_ptr_array_add(groups, group);
        }
        g_ptr_array_add(group->members, figure);
    }
    return groups;
}

GPtrArray *sl_figures_across(const GPtrArray *figures, const json_t *factors) {
    return groups_of(figures, factors, sl_levels_without);
}

GPtrArray *sl_figures_by(const GPtrArray *figures, const json_t *factors) {
    return groups_of(figures, factors, sl_levels_only);
}
