#include "analysis/study/experiments/experiment.h"

#include "analysis/study/levels.h"
#include "system/quantity.h"

enum { MOST_POINTS = 20000, MOST_WEIGHT = 10 };

static void free_point(void *data) {
    sl_design_point *point = data;
    json_decref(point->at);
    json_decref(point->settings);
    json_decref(point->facts);
    json_decref(point->simulation);
    g_free(point->absent);
    g_free(point);
}

static sl_design_point *new_point(json_t *at, json_t *settings) {
    sl_design_point *point = g_new(sl_design_point, 1);
    *point = (sl_design_point){.at = at, .settings = settings, .facts = json_object()};
    return point;
}

static json_t *numbers_in(const char *factor, const char *ranges, GError **error) {
    g_autoptr(GArray) numbers = sl_parse_sizes(factor, ranges, MOST_POINTS, error);
    json_t *list = numbers ? json_array() : NULL;
    for (guint i = 0; numbers && i < numbers->len; i++)
        json_array_append_new(list, json_integer((json_int_t)g_array_index(numbers, uint64_t, i)));
    return list;
}

/* By label, the settings of each level. A bare value sets what the factor is named after. */
static json_t *levels_of(const char *factor, json_t *given, GError **error) {
    g_autoptr(json_t) values = json_is_string(given)
                                   ? numbers_in(factor, json_string_value(given), error)
                                   : json_incref(given);
    if (!values)
        return NULL;
    g_autoptr(json_t) levels = json_object();
    bool valid = true;
    for (size_t i = 0; valid && i < json_array_size(values); i++) {
        json_t *value = json_array_get(values, i);
        valid = sl_label(value) != NULL;
        json_object_set_new(levels, sl_label(value), json_pack("{sO}", factor, value));
    }
    const char *label = NULL;
    json_t *level = NULL;
    json_object_foreach(values, label, level) {
        json_object_set_new(levels, label,
                            json_is_object(level) ? json_incref(level)
                                                  : json_pack("{sO}", factor, level));
    }
    if (valid && json_object_size(levels) > 0)
        return g_steal_pointer(&levels);
    sl_fail(error, SL_EXIT_BAD_INPUT, "factor '%s' needs a list of values, or levels by name",
            factor);
    return NULL;
}

/* Puts the kernels of -k among the levels. Returns the labels of those that are only guests. */
static json_t *seat_kernels(json_t *levels, bool replace, const char *const *kernels) {
    json_t *guests = json_array();
    if (replace)
        json_object_clear(levels);
    for (; *kernels; kernels++) {
        g_autoptr(json_t) label = sl_json_text(*kernels);
        if (json_object_get(levels, json_string_value(label)))
            continue;
        json_object_set_new(levels, json_string_value(label),
                            json_pack("{so}", "kernel", json_string_nocheck(*kernels)));
        if (!replace)
            json_array_append(guests, label);
    }
    return guests;
}

static bool cross(sl_experiment *experiment, const char *factor, json_t *levels,
                  const json_t *guests, GError **error) {
    if (experiment->points->len * json_object_size(levels) > MOST_POINTS)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "its factors make more than %d cells",
                       MOST_POINTS);
    g_autoptr(GPtrArray) before = experiment->points;
    experiment->points = g_ptr_array_new_with_free_func(free_point);
    for (guint i = 0; i < before->len; i++) {
        const sl_design_point *parent = before->pdata[i];
        const char *label = NULL;
        json_t *settings = NULL;
        json_object_foreach(levels, label, settings) {
            sl_design_point *point = new_point(json_copy(parent->at), json_copy(parent->settings));
            json_object_set_new(point->at, factor, json_string(label));
            json_object_update(point->settings, settings);
            point->guest = parent->guest || sl_list_has(guests, label);
            g_ptr_array_add(experiment->points, point);
        }
    }
    return true;
}

static bool vary(sl_experiment *experiment, json_t *factors, const char *selected,
                 const char *const *kernels, GError **error) {
    const char *factor = NULL;
    json_t *given = NULL;
    json_object_foreach(factors, factor, given) {
        g_autoptr(json_t) levels = levels_of(factor, given, error);
        g_autoptr(json_t) guests = NULL;
        if (levels && selected && kernels && *kernels && g_str_equal(factor, "kernel"))
            guests = seat_kernels(levels, g_str_equal(selected, "replace"), kernels);
        if (!levels || !cross(experiment, factor, levels, guests, error))
            return false;
    }
    return true;
}

/* Changes the settings of some points, or drops them. */
static bool make_exception(sl_experiment *experiment, const json_t *exception, GError **error) {
    json_t *where = NULL;
    json_t *settings = NULL;
    int drop = 0;
    if (!sl_unpack(exception, "an exception", error, "{so s?o s?b}", "where", &where, "set",
                   &settings, "drop", &drop))
        return false;
    bool used = false;
    for (guint i = experiment->points->len; json_is_object(where) && i-- > 0;) {
        sl_design_point *point = experiment->points->pdata[i];
        if (!sl_levels_match(point->at, where))
            continue;
        used = true;
        json_object_update(point->settings, settings);
        if (drop)
            g_ptr_array_remove_index(experiment->points, i);
    }
    return used || sl_fail(error, SL_EXIT_BAD_INPUT, "an exception's 'where' selects nothing");
}

static bool read_measures(sl_experiment *experiment, const json_t *measures, GError **error) {
    experiment->timed = !measures || sl_list_has(measures, "time");
    experiment->locality = sl_list_has(measures, "locality");
    experiment->modelled = experiment->locality || sl_list_has(measures, "model");
    experiment->counted = sl_list_has(measures, "counters");
    experiment->traced = sl_list_has(measures, "traced");
    g_autoptr(json_t) known =
        json_pack("[sssss]", "time", "model", "locality", "counters", "traced");
    for (size_t i = 0; i < sl_list_size(measures); i++)
        if (!sl_list_has(known, sl_label(sl_list_item(measures, i))))
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "'measure' takes time, model, locality, counters and traced");
    return true;
}

static bool expand(sl_experiment *experiment, const json_t *spec, const char *const *kernels,
                   GError **error) {
    const char *about = NULL;
    const char *selected = NULL;
    json_t *measures = NULL;
    json_t *settings = NULL;
    json_t *factors = NULL;
    json_t *exceptions = NULL;
    if (!sl_unpack(spec, "it", error, "{ss s?s s?s s?o s?o so s?o s?i s?b}", "name",
                   &experiment->name, "about", &about, "selected", &selected, "measure", &measures,
                   "set", &settings, "vary", &factors, "except", &exceptions, "weight",
                   &experiment->weight, "same_patterns", &experiment->same_patterns) ||
        !read_measures(experiment, measures, error))
        return false;
    if (!json_is_object(factors) || (settings && !json_is_object(settings)))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "'set' and 'vary' must be objects");
    if (experiment->weight < 1 || experiment->weight > MOST_WEIGHT)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "'weight' is from 1 to %d", MOST_WEIGHT);
    if (selected && !g_str_equal(selected, "add") && !g_str_equal(selected, "replace"))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "'selected' is add or replace");
    g_ptr_array_add(experiment->points,
                    new_point(json_object(), settings ? json_copy(settings) : json_object()));
    if (!vary(experiment, factors, selected, kernels, error))
        return false;
    for (size_t i = 0; i < sl_list_size(exceptions); i++)
        if (!make_exception(experiment, sl_list_item(exceptions, i), error))
            return false;
    return true;
}

sl_experiment *sl_experiment_new(const json_t *spec, const char *const *kernels, GError **error) {
    g_autoptr(sl_experiment) experiment = g_new0(sl_experiment, 1);
    experiment->weight = 1;
    experiment->same_patterns = -1;
    experiment->points = g_ptr_array_new_with_free_func(free_point);
    if (expand(experiment, spec, kernels, error))
        return g_steal_pointer(&experiment);
    const char *name = sl_json_string_at(spec, "name");
    g_prefix_error(error, "experiment '%s': ", name ? name : "");
    return NULL;
}

void sl_experiment_free(sl_experiment *experiment) {
    g_ptr_array_unref(experiment->points);
    g_free(experiment);
}
