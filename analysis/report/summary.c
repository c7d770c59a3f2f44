#include "analysis/report/summary.h"

#include <math.h>
#include <string.h>

#define NAMES_IN_A_FOOTNOTE 6

json_t *sl_summary_new(const char *title) {
    return json_pack("{so ss s[] s[] s[] s[] s{}}", "title", sl_json_text(title), "headline", "",
                     "details", "cautions", "footnotes", "ship", "tables");
}

/* Sets a member that is text, or adds to a list that does not yet say the same. */
void sl_summary_say(json_t *summary, const char *list, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autoptr(json_t) sentence = sl_json_text(text);
    json_t *sentences = json_object_get(summary, list);
    if (!json_is_array(sentences)) {
        json_object_set(summary, list, sentence);
        return;
    }
    for (size_t i = 0; i < json_array_size(sentences); i++)
        if (json_equal(json_array_get(sentences, i), sentence))
            return;
    json_array_append(sentences, sentence);
}

json_t *sl_summary_table(json_t *summary, const char *name, const char *title, const char *note,
                         json_t *columns) {
    json_t *table = json_pack("{ss ss ss ss so s[]}", "kind", "table", "title", title, "source",
                              "clock", "note", note, "columns", columns, "rows");
    json_object_set_new(json_object_get(summary, "tables"), name, table);
    return json_object_get(table, "rows");
}

static void file_under(json_t *groups, const char *heading, const json_t *row) {
    if (!json_object_get(groups, heading))
        json_object_set_new(groups, heading, json_object());
    json_object_set_new(json_object_get(groups, heading), sl_text_at(row, "kernel"), json_null());
}

static void list_groups(json_t *lines, const char *mark, json_t *groups) {
    const char *heading = NULL;
    json_t *kernels = NULL;
    json_object_foreach(groups, heading, kernels) {
        g_autoptr(GString) names = g_string_new(NULL);
        size_t count = 0;
        for (void *at = json_object_iter(kernels); at; at = json_object_iter_next(kernels, at))
            if (count++ < NAMES_IN_A_FOOTNOTE)
                g_string_append_printf(names, "%s%s", count > 1 ? ", " : "",
                                       json_object_iter_key(at));
        if (count > NAMES_IN_A_FOOTNOTE)
            g_string_append_printf(names, " and %zu more", count - NAMES_IN_A_FOOTNOTE);
        json_array_append_new(lines, json_sprintf("%s %s: %s", mark, names->str, heading));
    }
}

json_t *sl_explain_marks(json_t *const *rows, size_t count) {
    g_autoptr(json_t) noted = json_object();
    g_autoptr(json_t) outside = json_object();
    for (size_t r = 0; r < count; r++) {
        const json_t *notes = json_object_get(rows[r], "notes");
        for (size_t i = 0; i < json_array_size(notes); i++)
            file_under(noted, json_string_value(json_array_get(notes, i)), rows[r]);
        if (sl_row_is_outside(rows[r]))
            file_under(outside, "outside code, which is not part of skiploop", rows[r]);
    }
    json_t *lines = json_array();
    list_groups(lines, "†", noted);
    list_groups(lines, "‡", outside);
    return lines;
}

void sl_summary_explain_marks(json_t *summary, const sl_view *view) {
    g_autoptr(GPtrArray) rows = g_ptr_array_new();
    for (guint i = 0; i < view->contests->len; i++)
        g_ptr_array_extend(rows, ((const sl_contest *)view->contests->pdata[i])->rows, NULL, NULL);
    g_autoptr(json_t) lines = sl_explain_marks((json_t *const *)rows->pdata, rows->len);
    for (size_t i = 0; i < json_array_size(lines); i++)
        sl_summary_say(summary, "footnotes", "%s", json_string_value(json_array_get(lines, i)));
}

json_t *sl_winner_text(const sl_contest *contest) {
    if (!sl_row_timed(contest->rows->pdata[0]))
        return json_null();
    guint tied = 1;
    while (tied < contest->rows->len && sl_json_number_at(contest->rows->pdata[tied], "rank") == 1)
        tied++;
    g_autofree char *name = sl_row_name(contest->rows->pdata[0]);
    if (tied == 1)
        return json_string(name);
    g_autofree char *second = sl_row_name(contest->rows->pdata[1]);
    return tied == 2 ? json_sprintf("%s, tied with %s", name, second)
                     : json_sprintf("%s, tied with %u others", name, tied - 1);
}

char *sl_format_figure(double value) {
    if (value != 0 && fabs(value) < 1e-4)
        return g_strdup_printf("%.2e", value);
    /* The factor keeps 9.996 from becoming 10.00. */
    const int decimals = value == 0 ? 0 : 2 - (int)floor(log10(fabs(value) * 1.0005));
    return g_strdup_printf("%.*f", MAX(decimals, 0), value);
}

char *sl_format_estimate(sl_estimate estimate, const char *unit) {
    g_autofree char *value = sl_format_figure(estimate.value);
    if (!isfinite(estimate.low) || !isfinite(estimate.high))
        return g_strdup_printf("%s%s (no interval)", value, unit);
    if (estimate.low == estimate.high)
        return g_strconcat(value, unit, NULL);
    g_autofree char *low = sl_format_figure(estimate.low);
    g_autofree char *high = sl_format_figure(estimate.high);
    return g_strdup_printf("%s%s (%s–%s)", value, unit, low, high);
}
