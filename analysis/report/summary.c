#include "analysis/report/summary.h"

#include "analysis/results/captions.h"
#include "analysis/study/claims/findings.h"

#include <math.h>
#include <string.h>

enum { NAMES_IN_A_FOOTNOTE = 6, MARKDOWN_ROWS = 40 /* a pull request wants a summary */ };

static void clear_table(void *data) {
    const sl_summary_table *table = data;
    json_decref(table->columns);
    json_decref(table->rows);
}

sl_summary *sl_summary_new(const char *title) {
    sl_summary *summary = g_new(sl_summary, 1);
    *summary = (sl_summary){.title = g_strdup(title),
                            .details = sl_sentences_new(),
                            .cautions = sl_sentences_new(),
                            .footnotes = sl_sentences_new(),
                            .advice = sl_sentences_new(),
                            .untried = sl_sentences_new(),
                            .ship = sl_sentences_new(),
                            .repeat = sl_sentences_new(),
                            .leaders = sl_sentences_new(),
                            .tables = g_array_new(FALSE, FALSE, sizeof(sl_summary_table)),
                            .findings = sl_findings_new()};
    g_array_set_clear_func(summary->tables, clear_table);
    return summary;
}

void sl_summary_free(sl_summary *summary) {
    if (!summary)
        return;
    GPtrArray *const lists[] = {summary->details, summary->cautions, summary->footnotes,
                                summary->advice,  summary->untried,  summary->ship,
                                summary->repeat,  summary->leaders,  summary->findings};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_ptr_array_unref(lists[i]);
    g_array_unref(summary->tables);
    g_free(summary->title);
    g_free(summary->headline);
    g_free(summary);
}

void sl_summary_headline(sl_summary *summary, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_free(summary->headline);
    summary->headline = g_strdup_vprintf(format, arguments);
    va_end(arguments);
}

json_t *sl_summary_add_table(sl_summary *summary, const char *name, const char *title,
                             const char *note, json_t *columns) {
    const sl_summary_table table = {name,    title,        note,          "clock",
                                    columns, json_array(), MARKDOWN_ROWS, NULL};
    g_array_append_val(summary->tables, table);
    return table.rows;
}

sl_summary_table *sl_last_table(const sl_summary *summary) {
    return &g_array_index(summary->tables, sl_summary_table, summary->tables->len - 1);
}

static const char outside_code[] = "outside code, which is not part of skiploop";

static bool remark_applies(const sl_variant_info *variant, const char *remark) {
    return remark == outside_code
               ? sl_is_outside_code(variant)
               : g_ptr_array_find_with_equal_func(variant->notes, remark, g_str_equal, NULL);
}

static void add_footnote(GPtrArray *lines, const char *mark, const char *remark,
                         const sl_variant_info *const *variants, size_t count) {
    g_autoptr(GPtrArray) kernels = sl_sentences_new();
    for (size_t i = 0; i < count; i++)
        if (remark_applies(variants[i], remark))
            sl_add_sentence(kernels, "%s", variants[i]->kernel);
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < MIN(kernels->len, NAMES_IN_A_FOOTNOTE); i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", (const char *)kernels->pdata[i]);
    if (kernels->len > NAMES_IN_A_FOOTNOTE)
        g_string_append_printf(names, " and %u more", kernels->len - NAMES_IN_A_FOOTNOTE);
    if (kernels->len > 0)
        sl_add_sentence(lines, "%s %s: %s", mark, names->str, remark);
}

GPtrArray *sl_explain_marks(const sl_variant_info *const *variants, size_t count) {
    g_autoptr(GPtrArray) notes = sl_sentences_new();
    for (size_t v = 0; v < count; v++)
        for (guint i = 0; i < variants[v]->notes->len; i++)
            sl_add_sentence(notes, "%s", (const char *)variants[v]->notes->pdata[i]);
    GPtrArray *lines = sl_sentences_new();
    for (guint i = 0; i < notes->len; i++)
        add_footnote(lines, "†", notes->pdata[i], variants, count);
    add_footnote(lines, "‡", outside_code, variants, count);
    return lines;
}

void sl_summary_explain_marks(sl_summary *summary, const sl_view *view) {
    g_autoptr(GPtrArray) variants = g_ptr_array_new();
    for (guint c = 0; c < view->contests->len; c++) {
        const GPtrArray *rows = ((const sl_contest *)view->contests->pdata[c])->rows;
        for (guint i = 0; i < rows->len; i++)
            g_ptr_array_add(variants, (void *)((const sl_row *)rows->pdata[i])->variant);
    }
    g_autoptr(GPtrArray) lines =
        sl_explain_marks((const sl_variant_info *const *)variants->pdata, variants->len);
    for (guint i = 0; i < lines->len; i++)
        sl_add_sentence(summary->footnotes, "%s", (const char *)lines->pdata[i]);
}

json_t *sl_winner_text(const sl_contest *contest) {
    const sl_row *const *rows = (const sl_row *const *)contest->rows->pdata;
    guint tied = 0;
    while (tied < contest->rows->len && rows[tied]->rank == 1)
        tied++;
    const char *name = sl_marked_label(rows[0]->variant);
    if (tied <= 1)
        return tied ? json_string(name) : json_null();
    return tied == 2 ? json_sprintf("%s, tied with %s", name, sl_marked_label(rows[1]->variant))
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

json_t *sl_estimate_cell(sl_estimate estimate, const char *unit) {
    json_t *cell = sl_estimate_json(estimate);
    json_object_set_new(cell, "unit", json_string(unit));
    return cell;
}

char *sl_format_cell(const json_t *cell) {
    if (json_is_string(cell))
        return g_strdup(json_string_value(cell));
    if (json_is_integer(cell))
        return g_strdup_printf("%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    if (json_is_real(cell))
        return sl_format_figure(json_real_value(cell));
    if (!json_is_object(cell))
        return g_strdup("–");
    if (!json_object_get(cell, "low"))
        return sl_format_figure(sl_estimate_from_json(cell).value);
    const char *unit = sl_json_string_at(cell, "unit");
    g_autofree char *spaced = g_strconcat(unit && strcmp(unit, "×") != 0 ? " " : "", unit, NULL);
    return sl_format_estimate(sl_estimate_from_json(cell), spaced);
}
