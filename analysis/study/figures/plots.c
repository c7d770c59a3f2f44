#include "analysis/study/figures/plots.h"

#include "analysis/stats/timing.h"

#include <math.h>

typedef struct {
    const char *kind, *title, *unit, *note, *better, *mark, *x_label;
    json_t *x, *panels, *marks;
    int log_x, log_y, bytes_x, caches;
} layout;

json_t *sl_interval_json(sl_estimate estimate) {
    return json_pack("{sososo}", "value", sl_json_number(estimate.value), "low",
                     sl_json_number(estimate.low), "high", sl_json_number(estimate.high));
}

const char *sl_figures_source(const GPtrArray *figures) {
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    for (guint i = 0; i < figures->len; i++) {
        const sl_figure *figure = figures->pdata[i];
        if (figure->state != SL_FIGURE_MEASURED || !figure->source)
            continue;
        g_auto(GStrv) names = g_strsplit(figure->source, ", ", 0);
        for (char **name = names; *name; name++)
            if (!g_ptr_array_find(sources, g_intern_string(*name), NULL))
                g_ptr_array_add(sources, (void *)g_intern_string(*name));
    }
    g_ptr_array_add(sources, NULL);
    g_autofree char *joined = g_strjoinv(", ", (char **)sources->pdata);
    return *joined ? g_intern_string(joined) : NULL;
}

/* One factor's level stands bare, since the axis names it. */
static json_t *name_along(const sl_figure *figure, const json_t *factors) {
    g_autoptr(json_t) levels = sl_levels_only(figure->at, factors);
    if (json_is_string(factors) && json_object_size(levels) == 1)
        return json_incref(json_object_get(levels, json_string_value(factors)));
    g_autofree char *text = sl_levels_text(levels);
    return json_string(text);
}

/* What is left of the levels without those factors, and without the ones that never vary. */
static json_t *name_apart(const json_t *at, const json_t *factors, const json_t *constants) {
    g_autoptr(json_t) rest = sl_levels_without(at, factors);
    g_autoptr(json_t) varying = sl_levels_without(rest, constants);
    g_autofree char *text = sl_levels_text(varying);
    return json_string(text);
}

static json_t *axis(const char *label, bool logarithmic) {
    return json_pack("{sssb}", "label", label ? label : "", "log", logarithmic);
}

static json_t *point_of(const layout *how, const sl_figure *figure, const json_t *constants) {
    json_t *point = sl_interval_json(figure->estimate);
    json_t *x = how->x ? name_along(figure, how->x) : name_apart(figure->at, NULL, constants);
    if (g_str_equal(how->kind, "lines"))
        json_object_set_new(point, "x", sl_json_number(sl_label_number(json_string_value(x))));
    else
        json_object_set(point, "x", x);
    json_decref(x);
    return point;
}

static void draw_series(json_t *plot, const layout *how, const GPtrArray *figures) {
    g_autoptr(json_t) constants = sl_figures_constants(figures);
    g_autoptr(GPtrArray) groups =
        how->x ? sl_figures_across(figures, how->x) : sl_figures_by(figures, NULL);
    json_t *all = json_array();
    for (guint g = 0; g < groups->len; g++) {
        const sl_group *group = groups->pdata[g];
        json_t *points = json_array();
        for (guint i = 0; i < group->members->len; i++)
            json_array_append_new(points, point_of(how, group->members->pdata[i], constants));
        json_array_append_new(all, json_pack("{so ss* so}", "name",
                                             name_apart(group->at, NULL, constants), "source",
                                             sl_figures_source(group->members), "points", points));
    }
    json_object_set_new(plot, "series", all);
    json_object_set_new(plot, "x", axis(how->x_label, how->log_x));
    if (how->bytes_x)
        json_object_set_new(json_object_get(plot, "x"), "bytes", json_true());
    json_object_set_new(plot, "y", axis(how->unit, how->log_y));
    json_t *marks = json_array();
    for (size_t i = 0; i < sl_list_size(how->marks); i++)
        json_array_append_new(
            marks, json_pack("{sOss?}", "y", sl_list_item(how->marks, i), "label", how->mark));
    json_object_set_new(plot, "marks", marks);
    if (how->caches)
        json_object_set_new(plot, "caches", json_true());
}

void sl_mark_caches(json_t *plots, const json_t *caches) {
    for (size_t p = 0; p < json_array_size(plots); p++) {
        json_t *plot = json_array_get(plots, p);
        json_t *marks = NULL;
        if (json_object_del(plot, "caches") != 0 || json_unpack(plot, "{so}", "marks", &marks) != 0)
            continue;
        for (size_t i = 0; i < json_array_size(caches); i++) {
            int level = 0;
            json_t *bytes = NULL;
            if (json_unpack(json_array_get(caches, i), "{si so}", "level", &level, "bytes",
                            &bytes) == 0)
                json_array_append_new(
                    marks, json_pack("{sO so}", "x", bytes, "label", json_sprintf("L%d", level)));
        }
    }
}

static const sl_figure *best_of(const GPtrArray *figures, double sign) {
    const sl_figure *best = NULL;
    for (guint i = 0; i < figures->len; i++) {
        const sl_figure *figure = figures->pdata[i];
        if (!isnan(figure->estimate.value) &&
            (!best || sign * figure->estimate.value < sign * best->estimate.value))
            best = figure;
    }
    return best;
}

/* A figure ties with the best unless it is shown to be worse. */
static bool ties(const sl_figure *figure, const sl_figure *best, size_t comparisons) {
    g_autoptr(GPtrArray) scratch = sl_figures_new();
    sl_figure *ratio = sl_figures_add_copy(scratch, figure);
    sl_figure_multiply(ratio, best, -1);
    const sl_estimate estimate = sl_figure_estimate(ratio, comparisons);
    return !isnan(estimate.low) && sl_ratio_sign(estimate) == 0;
}

static void draw_heat(json_t *plot, const layout *how, const GPtrArray *figures) {
    g_autoptr(json_t) constants = sl_figures_constants(figures);
    const sl_figure *best = best_of(figures, g_str_equal(how->better, "high") ? -1 : 1);
    json_t *cells = json_array();
    for (guint i = 0; i < figures->len; i++) {
        const sl_figure *figure = figures->pdata[i];
        json_t *cell = point_of(how, figure, constants);
        json_object_set_new(cell, "y", name_apart(figure->at, how->x, constants));
        if (best && ties(figure, best, figures->len - 1))
            json_object_set_new(cell, "best", json_true());
        if (figure->code)
            json_object_set_new(cell, "same", json_string(figure->code));
        json_array_append_new(cells, cell);
    }
    json_object_update_new(plot, json_pack("{sososossss}", "cells", cells, "x",
                                           axis(how->x_label, false), "y", axis("", false), "unit",
                                           how->unit, "better", how->better));
}

static void draw_table(json_t *plot, const layout *how, const GPtrArray *figures) {
    g_autoptr(json_t) constants = sl_figures_constants(figures);
    g_autoptr(GPtrArray) columns = sl_figures_by(figures, how->x);
    g_autoptr(GPtrArray) rows = sl_figures_across(figures, how->x);
    json_t *heads = json_pack("[s]", g_str_equal(how->unit, "value") ? "" : how->unit);
    for (guint c = 0; c < columns->len; c++) {
        g_autofree char *head = sl_levels_text(((const sl_group *)columns->pdata[c])->at);
        json_array_append_new(heads, json_string(*head ? head : "value"));
    }
    json_t *body = json_array();
    for (guint r = 0; r < rows->len; r++) {
        const sl_group *row = rows->pdata[r];
        json_t *line = json_pack("[o]", name_apart(row->at, NULL, constants));
        for (guint c = 0; c < columns->len; c++) {
            json_array_append_new(line, json_null());
            for (guint i = 0; i < row->members->len; i++) {
                const sl_figure *figure = row->members->pdata[i];
                if (sl_levels_match(figure->at, ((const sl_group *)columns->pdata[c])->at))
                    json_array_set_new(line, c + 1, sl_interval_json(figure->estimate));
            }
        }
        json_array_append_new(body, line);
    }
    json_object_update_new(plot, json_pack("{soso}", "columns", heads, "rows", body));
}

static json_t *draw(const layout *how, const sl_group *panel, const char *source) {
    g_autofree char *levels = sl_levels_text(panel->at);
    json_t *plot = json_pack("{sssoss ss*}", "kind", how->kind, "title",
                             json_sprintf("%s%s%s", how->title, *levels ? ": " : "", levels),
                             "source", source, "note", how->note);
    if (g_str_equal(how->kind, "table"))
        draw_table(plot, how, panel->members);
    else if (g_str_equal(how->kind, "heat"))
        draw_heat(plot, how, panel->members);
    else
        draw_series(plot, how, panel->members);
    return plot;
}

bool sl_add_plots(json_t *plots, const json_t *spec, const GPtrArray *figures, GError **error) {
    layout how = {.unit = "value", .better = "low", .mark = "even"};
    if (!sl_unpack(spec, "a plot", error, "{ss ss s?s s?s s?s s?o s?o s?o s?b s?b s?b s?b s?s s?s}",
                   "kind", &how.kind, "title", &how.title, "unit", &how.unit, "note", &how.note,
                   "better", &how.better, "x", &how.x, "panels", &how.panels, "marks", &how.marks,
                   "log_x", &how.log_x, "log_y", &how.log_y, "bytes_x", &how.bytes_x, "caches",
                   &how.caches, "mark", &how.mark, "x_label", &how.x_label) ||
        !sl_figures_have(figures, how.x, error) || !sl_figures_have(figures, how.panels, error))
        return false;
    if (!g_strv_contains((const char *[]){"lines", "bars", "heat", "table", NULL}, how.kind))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "a plot's kind is lines, bars, heat or table");
    if (!how.x && (g_str_equal(how.kind, "lines") || g_str_equal(how.kind, "heat")))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "a plot of kind %s needs 'x'", how.kind);
    how.x_label = how.x_label ? how.x_label : sl_label(how.x);
    g_autoptr(GPtrArray) panels = sl_figures_by(figures, how.panels);
    for (guint i = 0; i < panels->len; i++) {
        const sl_group *panel = panels->pdata[i];
        const char *source = sl_figures_source(panel->members);
        if (source)
            json_array_append_new(plots, draw(&how, panel, source));
    }
    return true;
}
