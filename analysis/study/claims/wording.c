#include "analysis/study/claims/wording.h"

#include <math.h>

enum { MOST_NAMED = 4 };

/* Three or four digits, and never an exponent. */
static void add_number(GString *text, double value) {
    const double size = fabs(value);
    if (isinf(value))
        g_string_append(text, "unbounded");
    else if (size >= 100 || fabs(value - round(value)) < 1e-9)
        g_string_append_printf(text, "%.0f", value + 0.0);
    else
        g_string_append_printf(text, "%.*f", size >= 10 ? 1 : size >= 1.1 ? 2 : 3, value);
}

static void add_range(GString *text, double low, double high) {
    if (low > 0 || isinf(high) || low < 0) {
        g_string_append(text, isinf(high) ? "above " : "");
        add_number(text, low);
        g_string_append(text, isinf(high) ? "" : " to ");
    } else {
        g_string_append(text, "up to ");
    }
    if (!isinf(high))
        add_number(text, high);
}

static void add_estimate(GString *text, sl_estimate estimate) {
    if (isnan(estimate.value)) {
        add_range(text, estimate.low, estimate.high);
        return;
    }
    add_number(text, estimate.value);
    if (isnan(estimate.low)) {
        g_string_append(text, " [no interval]");
    } else if (estimate.low < estimate.high) {
        g_string_append(text, " [");
        add_range(text, estimate.low, estimate.high);
        g_string_append_c(text, ']');
    }
}

/* For ordering: a case may have an interval, perhaps with no upper end, and no value. */
static double position(const sl_figure *figure) {
    const sl_estimate of = figure->estimate;
    return !isnan(of.value) ? of.value : isinf(of.high) ? of.low : (of.low + of.high) / 2;
}

static const sl_figure *first_missing(const GPtrArray *cases, size_t *count) {
    const sl_figure *first = NULL;
    for (guint i = cases->len; i-- > 0;) {
        const sl_figure *figure = cases->pdata[i];
        if (figure->state != SL_FIGURE_MEASURED) {
            first = figure;
            ++*count;
        }
    }
    return first;
}

char *sl_check_measured(const sl_check *check) {
    const sl_figure *least = NULL;
    const sl_figure *most = NULL;
    for (guint i = 0; i < check->cases->len; i++) {
        const sl_figure *figure = check->cases->pdata[i];
        if (figure->state != SL_FIGURE_MEASURED || isnan(position(figure)))
            continue;
        least = !least || position(figure) < position(least) ? figure : least;
        most = !most || position(figure) > position(most) ? figure : most;
    }
    if (!least) {
        size_t count = 0;
        const sl_figure *missing = first_missing(check->cases, &count);
        return g_strdup_printf("absent (%s)", missing ? missing->reason
                                              : check->cases->len == 0 && check->inapplicable
                                                  ? check->inapplicable
                                                  : "too few samples");
    }
    GString *text = g_string_new(check->shares ? "share of cases that agree, " : "");
    g_string_append(text, least == most ? "" : "least ");
    add_estimate(text, least->estimate);
    if (least != most) {
        g_string_append(text, ", greatest ");
        add_estimate(text, most->estimate);
    }
    return g_string_free(text, FALSE);
}

static json_t *levels_with(const GPtrArray *cases, const char *factor, sl_answer answer) {
    json_t *levels = json_array();
    for (guint i = 0; i < cases->len; i++) {
        const sl_figure *figure = cases->pdata[i];
        json_t *level = json_object_get(figure->at, factor);
        if (level && figure->answer == answer && !sl_list_has(levels, sl_label(level)))
            json_array_append(levels, level);
    }
    return levels;
}

static void add_levels(GString *text, const char *lead, const char *factor, const json_t *levels) {
    g_string_append_printf(text, "%s %s ", lead, factor);
    for (size_t i = 0; i < json_array_size(levels); i++)
        g_string_append_printf(text, "%s%s", i > 0 ? ", " : "",
                               sl_label(json_array_get(levels, i)));
}

/* Looks for one factor whose levels part the cases that agree from those that do not. */
static bool add_dividing_factor(GString *text, const GPtrArray *cases) {
    const char *factor = NULL;
    json_t *level = NULL;
    json_object_foreach(((const sl_figure *)cases->pdata[0])->at, factor, level) {
        g_autoptr(json_t) yes = levels_with(cases, factor, SL_YES);
        g_autoptr(json_t) no = levels_with(cases, factor, SL_NO);
        bool divides = !g_str_equal(factor, "rival");
        for (size_t i = 0; i < json_array_size(yes); i++)
            divides = divides && !sl_list_has(no, sl_label(json_array_get(yes, i)));
        if (!divides)
            continue;
        add_levels(text, "; true for", factor, yes);
        add_levels(text, "; false for", factor, no);
        return true;
    }
    return false;
}

static void add_cases(GString *text, const char *lead, const sl_check *check, sl_answer answer) {
    g_autoptr(json_t) constants = check->cases->len > 1 ? sl_figures_constants(check->cases) : NULL;
    size_t named = 0;
    for (guint i = 0; i < check->cases->len && named < MOST_NAMED; i++) {
        const sl_figure *figure = check->cases->pdata[i];
        g_autoptr(json_t) at = sl_levels_without(figure->at, constants);
        g_autofree char *levels = sl_levels_text(at);
        if (figure->answer == answer && (*levels || answer == SL_SPLIT))
            g_string_append_printf(text, "%s (%s)", named++ == 0 ? lead : ",",
                                   *levels ? levels : "the one case");
    }
    if (named == MOST_NAMED && check->answers[answer] > named)
        g_string_append_printf(text, " and %zu more", check->answers[answer] - named);
}

char *sl_check_detail(const sl_check *check) {
    const size_t yes = check->answers[SL_YES];
    const size_t no = check->answers[SL_NO];
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%zu for, %zu against, %zu undecided", yes, no, check->answers[SL_OPEN]);
    const bool divided = yes > 0 && no > 0 && add_dividing_factor(text, check->cases);
    if (!divided && yes > 0 && yes < no)
        add_cases(text, "; true only for", check, SL_YES);
    else if (!divided)
        add_cases(text, "; false for", check, SL_NO);
    add_cases(text, "; rounds disagree on", check, SL_SPLIT);
    size_t count = 0;
    const sl_figure *missing = first_missing(check->cases, &count);
    if (missing)
        g_string_append_printf(text, "; %zu not measured (%s)", count, missing->reason);
    return g_string_free(text, FALSE);
}
