#include "analysis/study/answers/citation.h"

#include "analysis/study/answers/phrases.h"
#include "analysis/study/figures/query.h"

#include <math.h>

/* A name stands for a check, a claim and its first check, or a query. */
typedef struct {
    const sl_claim_trial *trial;
    const sl_check *check;
} subject;

static subject find_subject(const sl_evidence *evidence, const char *name) {
    for (guint t = 0; t < evidence->trials->len; t++) {
        const sl_claim_trial *trial = evidence->trials->pdata[t];
        if (*name ? g_str_equal(trial->id, name) : trial == evidence->own)
            return (subject){trial, trial->checks->len > 0 ? trial->checks->pdata[0] : NULL};
        for (guint i = 0; i < trial->checks->len; i++)
            if (g_strcmp0(((const sl_check *)trial->checks->pdata[i])->name, name) == 0)
                return (subject){NULL, trial->checks->pdata[i]};
    }
    return (subject){NULL, NULL};
}

static GPtrArray *figures_named(const sl_evidence *evidence, const char *name, GError **error) {
    const subject found = find_subject(evidence, name);
    if (found.check)
        return sl_figures_select(found.check->extremes, NULL, NULL);
    g_autoptr(json_t) query = json_string(name);
    GPtrArray *figures = sl_query((sl_scope){.study = evidence->study}, query, error);
    if (figures)
        sl_figures_settle(figures, 1);
    return figures;
}

/* Takes the FACTOR=LEVEL terms. A factor that is named twice may have either level. */
static GPtrArray *select_levels(const sl_evidence *evidence, char *const *terms, GError **error) {
    g_autoptr(GPtrArray) all = figures_named(evidence, terms[0], error);
    g_autoptr(json_t) selector = json_object();
    for (terms++; *terms; terms++) {
        g_auto(GStrv) sides = g_strsplit(*terms, "=", 2);
        if (!sides[0] || !sides[1])
            continue;
        json_t *levels = json_object_get(selector, sides[0]);
        if (!levels)
            json_object_set_new(selector, sides[0], levels = json_array());
        json_array_append_new(levels, json_string(sides[1]));
    }
    return all ? sl_figures_select(all, selector, error) : NULL;
}

/* Once a study has loaded, a name or a level can be lacking only because of the machine. */
static GPtrArray *cited_figures(const sl_evidence *evidence, char *const *terms, GError **error) {
    const bool loaded = evidence->study->loaded;
    GPtrArray *figures = select_levels(evidence, terms, loaded ? NULL : error);
    return !figures && loaded ? sl_figures_new() : figures;
}

static char **split_terms(const char *citation) {
    char **terms = *citation ? g_strsplit(citation, ";", -1) : g_strdupv((char *[]){"", NULL});
    for (char **term = terms; *term; term++)
        g_strstrip(*term);
    return terms;
}

bool sl_cite_verdict(const sl_evidence *evidence, const char *citation, sl_verdict *verdict,
                     GError **error) {
    g_auto(GStrv) terms = split_terms(citation);
    const subject found = find_subject(evidence, terms[0]);
    if (!found.trial && !found.check)
        return evidence->study->loaded ||
               sl_fail(error, SL_EXIT_BAD_INPUT, "no claim or check is named '%s'", terms[0]);
    if (!terms[1]) {
        *verdict = found.trial ? found.trial->verdict : found.check->verdict;
        return true;
    }
    for (char **term = terms + 1; *term; term++)
        if (!strchr(*term, '='))
            return sl_fail(error, SL_EXIT_BAD_INPUT, "'%s' is not FACTOR=LEVEL", *term);
    g_autoptr(GPtrArray) cases = cited_figures(evidence, terms, error);
    if (cases && found.check)
        *verdict = sl_check_verdict_on(found.check, cases);
    return cases != NULL;
}

/* A case with no value, such as a share that is unsure, stands for its whole interval. */
static double bottom_of(const sl_figure *figure) {
    return isnan(figure->estimate.value) ? figure->estimate.low : figure->estimate.value;
}

static double top_of(const sl_figure *figure) {
    return isnan(figure->estimate.value) ? figure->estimate.high : figure->estimate.value;
}

static void keep_answer(GPtrArray *figures, sl_answer answer) {
    for (guint i = figures->len; i-- > 0;)
        if (((const sl_figure *)figures->pdata[i])->answer != answer)
            g_ptr_array_remove_index(figures, i);
}

static void keep_extreme(GPtrArray *figures, bool greatest) {
    while (figures->len > 1) {
        const sl_figure *first = figures->pdata[0];
        const sl_figure *second = figures->pdata[1];
        const bool replaces =
            greatest ? top_of(second) > top_of(first) : bottom_of(second) < bottom_of(first);
        g_ptr_array_remove_index(figures, replaces ? 0 : 1);
    }
}

static bool narrow(GPtrArray *figures, const char *term, GError **error) {
    if (g_str_equal(term, "for") || g_str_equal(term, "against"))
        keep_answer(figures, g_str_equal(term, "for") ? SL_YES : SL_NO);
    else if (g_str_equal(term, "least") || g_str_equal(term, "greatest"))
        keep_extreme(figures, g_str_equal(term, "greatest"));
    else if (!strchr(term, '='))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "'%s' is none of FACTOR=LEVEL, for, against, least and greatest", term);
    return true;
}

/* Leaves those that this machine could measure, and none at all while one is still to come. */
static void keep_measured(GPtrArray *figures) {
    if (sl_figures_lack_rounds(figures))
        g_ptr_array_set_size(figures, 0);
    for (guint i = figures->len; i-- > 0;)
        if (((const sl_figure *)figures->pdata[i])->state != SL_FIGURE_MEASURED)
            g_ptr_array_remove_index(figures, i);
}

static char *say_levels(const sl_study *study, const GPtrArray *figures, const char *factor) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < figures->len; i++) {
        const char *level = sl_json_string_at(((const sl_figure *)figures->pdata[i])->at, factor);
        const char *plain = level ? sl_json_string_at(study->names, level) : NULL;
        const char *name = g_intern_string(plain ? plain : level);
        if (name && !g_ptr_array_find(names, name, NULL))
            g_ptr_array_add(names, (void *)name);
    }
    return names->len > 0 ? sl_say_list(names) : NULL;
}

/* How far the furthest of some crossovers has its ratio above 1. Where that never ends, only the
 * sizes at which it was surely so count: the rest may be ties. */
static char *say_reach(const GPtrArray *crossings) {
    double furthest = 0;
    bool endless = false;
    for (guint i = 0; i < crossings->len; i++) {
        const sl_figure *crossing = crossings->pdata[i];
        endless |= isinf(crossing->reach);
        furthest = fmax(furthest, crossing->estimate.low);
        furthest = fmax(furthest, isinf(crossing->reach) ? 0 : crossing->reach);
    }
    if (furthest == 0)
        return endless ? NULL : g_strdup("at no size tried");
    g_autofree char *size = sl_say_bytes(furthest);
    return g_strdup_printf("up to %s%s", endless ? "at least " : "", size);
}

static char *say_values(const GPtrArray *figures, const char *form, const char *noun) {
    double least = NAN;
    double most = NAN;
    for (guint i = 0; i < figures->len; i++) {
        least = fmin(least, bottom_of(figures->pdata[i]));
        most = fmax(most, top_of(figures->pdata[i]));
    }
    if (!isfinite(least) || !isfinite(most))
        return NULL;
    const double furthest = fmax(fabs(least), fabs(most));
    return g_str_equal(form, "number")    ? sl_say_numbers(least, most)
           : g_str_equal(form, "percent") ? sl_say_percent(least, most)
           : g_str_equal(form, "share")   ? sl_say_percent(furthest, furthest)
           : g_str_equal(form, "time")    ? sl_say_time(least, most)
                                          : sl_say_count(least, most, noun);
}

static bool is_form(const char *form, const char *word) {
    return g_strv_contains(
        word ? (const char *[]){"count", "level", NULL}
             : (const char *[]){"number", "percent", "share", "time", "reach", NULL},
        form);
}

bool sl_cite_figures(const sl_evidence *evidence, const char *citation, char **phrase,
                     GError **error) {
    const size_t form_length = strcspn(citation, " ;");
    g_autofree char *form = g_strndup(citation, form_length);
    char *word = strchr(form, ':');
    if (word)
        *word++ = '\0';
    if (!is_form(form, word))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "it must start with number, percent, share, time, count:NOUN, level:FACTOR "
                       "or reach");
    g_auto(GStrv) terms = split_terms(citation + form_length);
    g_autoptr(GPtrArray) figures = cited_figures(evidence, terms, error);
    g_autoptr(json_t) factor = g_str_equal(form, "level") ? json_string(word) : NULL;
    if (!figures || (!evidence->study->loaded && !sl_figures_have(figures, factor, error)))
        return false;
    keep_measured(figures);
    for (char **term = terms + 1; *term; term++)
        if (!narrow(figures, *term, error))
            return false;
    if (figures->len > 0)
        *phrase = factor                       ? say_levels(evidence->study, figures, word)
                  : g_str_equal(form, "reach") ? say_reach(figures)
                                               : say_values(figures, form, word);
    return true;
}
