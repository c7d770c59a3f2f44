#include "analysis/study/figures/sources.h"

#include "analysis/results/cycle_split.h"
#include "analysis/stats/timing.h"
#include "analysis/study/formula.h"
#include "counters/sources.h"

#include <math.h>

enum { SMALLEST_CACHE = 128, LARGEST_CACHE = 64 << 20 }; /* of a miss-ratio curve */

static const char *const regions[] = {"text", "pattern", "tables"};
static const char *const caches[] = {"1K", "2K", "4K", "8K", "16K", "32K", "64K", "256K", "1M"};
static const char untraced[] = "its accesses were not traced";
static const char out_of_time[] = "the budget ran out first";

/* Returns the cell whose measurements are the point's, or else says why there is none. */
static const sl_cell *usable_cell(const sl_design_point *point, sl_figure *figure) {
    const sl_cell *cell = point->cell;
    if (point->absent) {
        sl_figure_set_missing(figure, SL_FIGURE_ABSENT, point->absent);
    } else if (!cell || cell->status == SL_PENDING || sl_is_for_lack_of_time(cell->reason)) {
        sl_figure_set_missing(figure, SL_FIGURE_AWAITED, out_of_time);
    } else if (cell->status == SL_SKIPPED) {
        sl_figure_set_missing(figure, SL_FIGURE_INAPPLICABLE, cell->reason);
    } else if (cell->status != SL_OK) {
        g_autofree char *reason =
            g_strdup_printf("%s: %s", cell->variant->label, sl_status_name(cell->status));
        sl_figure_set_missing(figure, SL_FIGURE_FAILED, reason);
    } else {
        figure->code = g_intern_string(cell->variant->code_hash);
        return cell;
    }
    return NULL;
}

static void set_exact(sl_figure *figure, double value, const char *source, const char *why_not) {
    if (isnan(value))
        sl_figure_set_missing(figure, SL_FIGURE_ABSENT, why_not);
    else
        sl_figure_set_count(figure, (sl_estimate){value, value, value}, source);
}

static void read_time(sl_figure *figure, const sl_cell *cell) {
    g_autoptr(GArray) times = sl_round_times(cell);
    figure->source = "clock";
    figure->rounds = sl_log_times(times);
    if (times->len == 0)
        sl_figure_set_missing(figure, SL_FIGURE_AWAITED, out_of_time);
}

static void set_count(sl_figure *figure, const sl_metric *count, const char *metric) {
    if (count && !isnan(count->value)) {
        sl_figure_set_count(figure, (sl_estimate){count->value, count->low, count->high},
                            count->source);
        figure->inexact = sl_count_kind_of(count->source, metric) != SL_EXACT;
        return;
    }
    if (count && sl_is_for_lack_of_time(count->reason)) {
        sl_figure_set_missing(figure, SL_FIGURE_AWAITED, out_of_time);
        return;
    }
    g_autofree char *uncounted = g_strdup_printf("no source counted %s", metric);
    sl_figure_set_missing(figure, SL_FIGURE_ABSENT, count ? count->reason : uncounted);
}

/* From what tracing gave. Misses are the last cause that the model adds, so they can be taken off.
 */
static void read_traced(sl_figure *figure, const GArray *counts, const json_t *details,
                        const char *metric) {
    const bool perfect = g_str_equal(metric, "perfect_cache_cycles");
    const sl_metric *found = sl_counts_find(counts, perfect ? "modelled_cycles" : metric);
    sl_metric count = found ? *found : (sl_metric){0};
    if (perfect) {
        const json_t *split = json_object_get(details, "cycle_split");
        count.value -= sl_json_number_at(split, sl_cause_keys[SL_BY_MISSES]);
        count.low = count.high = count.value;
    }
    set_count(figure, found ? &count : NULL, metric);
}

static void read_what_if(sl_figure *figure, const sl_design_point *point, const char *metric) {
    const sl_setting_counts *simulated = sl_cell_setting(point->cell, point->simulation);
    if (point->untraced)
        sl_figure_set_missing(figure, SL_FIGURE_ABSENT, point->untraced);
    else if (!simulated)
        sl_figure_set_missing(figure, SL_FIGURE_AWAITED, out_of_time);
    else
        read_traced(figure, simulated->counts, simulated->details, metric);
    if (figure->inexact)
        figure->source = "traced what-if";
}

static void read_count(sl_figure *figure, const sl_design_point *point, const char *metric) {
    const sl_cell *cell = point->cell;
    const sl_metric *own = sl_counts_find(cell->counts, metric);
    g_autoptr(GArray) traced = sl_traced_counts(cell);
    const json_t *apart = json_object_get(cell->details, "traced");
    if (point->simulation && !(own && g_strcmp0(own->source, "model") == 0))
        read_what_if(figure, point, metric);
    else if (own)
        set_count(figure, own, metric);
    else
        read_traced(figure, traced, apart ? apart : cell->details, metric);
}

static sl_figure *add_in_region(GPtrArray *figures, const sl_design_point *point,
                                const char *region) {
    sl_figure *figure = sl_figures_add(figures, point->at);
    json_object_set_new(figure->at, "region", json_string(region));
    return figure;
}

static const json_t *curve_of(const sl_cell *cell) {
    return json_object_get(cell->details, "miss_ratio_curve");
}

/* Of one region, or with NULL of all. */
static double misses_at(const json_t *curve, const char *region, double cache_bytes) {
    const json_t *sizes = json_object_get(curve, "cache_bytes");
    size_t index = 0;
    while (index < json_array_size(sizes) &&
           json_number_value(json_array_get(sizes, index)) < cache_bytes)
        index++;
    if (index == json_array_size(sizes))
        return NAN;
    double misses = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(regions); i++) {
        const json_t *row = json_object_get(json_object_get(curve, "misses"), regions[i]);
        if (!region || g_str_equal(region, regions[i]))
            misses += json_number_value(json_array_get(row, index));
    }
    return misses;
}

static void add_misses(GPtrArray *figures, const sl_design_point *point, const char *region) {
    for (size_t i = 0; i < G_N_ELEMENTS(caches); i++) {
        sl_figure *figure = add_in_region(figures, point, region ? region : "all");
        json_object_set_new(figure->at, "cache", json_string(caches[i]));
        figure->inexact = true;
        const sl_cell *cell = usable_cell(point, figure);
        if (cell)
            set_exact(figure, misses_at(curve_of(cell), region, sl_label_number(caches[i])),
                      "model", untraced);
    }
}

static double miss_ratio_at(const json_t *curve, double cache_bytes) {
    json_t *accesses = json_object_get(curve, "accesses");
    double all = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(regions); i++)
        all += sl_json_number_at(accesses, regions[i]);
    return misses_at(curve, NULL, cache_bytes) / all;
}

static void add_miss_ratios(GPtrArray *figures, const sl_design_point *point) {
    for (size_t bytes = SMALLEST_CACHE; bytes <= LARGEST_CACHE; bytes *= 2) {
        sl_figure *figure = sl_figures_add(figures, point->at);
        const size_t unit = (g_bit_storage(bytes) - 1) / 10;
        json_object_set_new(
            figure->at, "cache",
            json_sprintf("%zu%s", bytes >> 10 * unit, (const char *[]){"", "K", "M"}[unit]));
        figure->inexact = true;
        const sl_cell *cell = usable_cell(point, figure);
        if (cell)
            set_exact(figure, miss_ratio_at(curve_of(cell), (double)bytes), "model", untraced);
    }
}

static void add_reuse(GPtrArray *figures, const sl_design_point *point, const char *region) {
    sl_figure *figure = add_in_region(figures, point, region);
    const sl_cell *cell = usable_cell(point, figure);
    if (!cell)
        return;
    const json_t *means = json_object_get(json_object_get(cell->details, "reuse"), "mean");
    set_exact(figure, sl_json_number_at(means, region), "model", "no line was used again");
}

static void add_metric(GPtrArray *figures, const sl_design_point *point, const char *metric) {
    sl_figure *figure = sl_figures_add(figures, point->at);
    const sl_cell *cell = usable_cell(point, figure);
    if (!cell)
        return;
    if (g_str_equal(metric, "time_ns"))
        read_time(figure, cell);
    else if (json_object_get(point->facts, metric))
        set_exact(figure, sl_json_number_at(point->facts, metric), "model", "it is undefined");
    else
        read_count(figure, point, metric);
}

GPtrArray *sl_metric_figures(const sl_experiment *experiment, const char *metric, bool guests) {
    GPtrArray *figures = sl_figures_new();
    for (guint i = 0; i < experiment->points->len; i++) {
        const sl_design_point *point = experiment->points->pdata[i];
        if (point->guest && !guests)
            continue;
        if (g_str_equal(metric, "misses")) {
            for (size_t r = 0; r <= G_N_ELEMENTS(regions); r++)
                add_misses(figures, point, r < G_N_ELEMENTS(regions) ? regions[r] : NULL);
        } else if (g_str_equal(metric, "miss_ratio")) {
            add_miss_ratios(figures, point);
        } else if (g_str_equal(metric, "reuse")) {
            for (size_t r = 0; r < G_N_ELEMENTS(regions); r++)
                add_reuse(figures, point, regions[r]);
        } else {
            add_metric(figures, point, metric);
        }
    }
    return figures;
}

static json_t *shape_of(const sl_cell *cell) {
    if (!cell) /* any numbers will show a fault in the formula */
        return json_pack("{sisisi}", "n", 1, "m", 1, "p", 1);
    return json_pack("{sIsIsI}", "n", (json_int_t)cell->workload->text_bytes, "m",
                     (json_int_t)cell->workload->length, "p", (json_int_t)cell->workload->patterns);
}

GPtrArray *sl_formula_figures(const sl_experiment *experiment, const char *formula, bool guests,
                              GError **error) {
    g_autoptr(GPtrArray) figures = sl_figures_new();
    for (guint i = 0; i < experiment->points->len; i++) {
        const sl_design_point *point = experiment->points->pdata[i];
        if (point->guest && !guests)
            continue;
        sl_figure *figure = sl_figures_add(figures, point->at);
        g_autoptr(json_t) shape = shape_of(usable_cell(point, figure));
        double value = 0;
        if (!sl_formula_number(formula, shape, &value, error))
            return NULL;
        set_exact(figure, value, NULL, "its formula is undefined");
    }
    return g_steal_pointer(&figures);
}

GPtrArray *sl_published_figures(const json_t *published, const char *path, const char *rows,
                                const char *columns, GError **error) {
    g_auto(GStrv) names = g_strsplit(path, "/", 0);
    const json_t *table = published;
    for (char **name = names; *name; name++)
        table = json_object_get(table, *name);
    const json_t *heads = json_object_get(table, "columns");
    if (json_array_size(heads) == 0 || json_object_size(json_object_get(table, "rows")) == 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "no published table '%s' has rows and columns", path);
        return NULL;
    }
    GPtrArray *figures = sl_figures_new();
    const char *row = NULL;
    json_t *values = NULL;
    json_object_foreach(json_object_get(table, "rows"), row, values) {
        for (size_t i = 0; i < json_array_size(heads); i++) {
            const char *head = sl_label(json_array_get(heads, i));
            g_autoptr(json_t) at = json_pack("{ssss}", rows, row, columns, head ? head : "");
            const json_t *value = json_array_get(values, i);
            sl_figure *figure = sl_figures_add(figures, at);
            if (json_is_number(value))
                set_exact(figure, json_number_value(value), "paper", NULL);
            else
                sl_figure_set_missing(figure, SL_FIGURE_INAPPLICABLE, "it was not published");
        }
    }
    return figures;
}
