/* A paper's tables, in LaTeX with no package. */
#include "analysis/export/export.h"
#include "analysis/report/summary.h"
#include "system/console.h"

#include <math.h>
#include <string.h>

/* What fits on a page of the article class. */
#define MOST_COLUMNS 9
#define MOST_ROWS 30

/* \begin{document} is what makes \@nodocument mean \relax. */
static const char opening[] =
    "% Made by skiploop. Compile this file alone, or \\input it in a document.\n"
    "\\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\n"
    "  \\def\\skiploopbegin{}\\def\\skiploopnext{}\\def\\skiploopend{}\n"
    "\\else\n"
    "  \\def\\skiploopbegin{\\documentclass{article}\\oddsidemargin=0pt\\textwidth=6.3in\n"
    "    \\begin{document}}\n"
    "  \\def\\skiploopnext{\\clearpage}\\def\\skiploopend{\\end{document}}\n"
    "\\fi\n"
    "\\skiploopbegin\n";

/* Only the typewriter font has all of ASCII. What it lacks is spelled as a code point. */
static void append_text(GString *out, const char *text, bool typewriter) {
    g_autofree char *printable = sl_printable(text);
    g_string_append(out, typewriter ? "\\texttt{" : "");
    for (const char *at = printable; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        if (g_str_has_prefix(at, "†"))
            g_string_append(out, "$^\\dagger$");
        else if (g_str_has_prefix(at, "‡"))
            g_string_append(out, "$^\\ddagger$");
        else if (letter > 127)
            g_string_append_printf(out, "\\texttt{<U+%04X>}", letter);
        else if (strchr("\\{}$&#^_%~<>|\"`", *at))
            g_string_append_printf(out, "\\texttt{\\symbol{%u}}", letter);
        else
            g_string_append_c(out, *at);
    }
    g_string_append(out, typewriter ? "}" : "");
}

typedef struct {
    const sl_view *view;
    sl_contest *const *contests; /* the columns, of one condition */
    guint columns;
} table;

static int compare_labels(const void *left, const void *right) {
    return strcmp(sl_text_at(*(json_t *const *)left, "label"),
                  sl_text_at(*(json_t *const *)right, "label"));
}

/* One row of each variant, by label. */
static GPtrArray *variants_of(const table *t) {
    GPtrArray *variants = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint c = 0; c < t->columns; c++) {
        const GPtrArray *rows = t->contests[c]->rows;
        for (guint r = 0; r < rows->len; r++)
            if (g_hash_table_add(seen, (void *)sl_text_at(rows->pdata[r], "label")))
                g_ptr_array_add(variants, rows->pdata[r]);
    }
    g_ptr_array_sort(variants, compare_labels);
    return variants;
}

/* Widens `spread` to the row's widest interval, as a share of its value; NaN if one has none. */
static void append_row(GString *out, const table *t, const json_t *variant, double *spread) {
    g_autofree char *name = sl_row_name(variant);
    append_text(out, name, true);
    for (guint c = 0; c < t->columns; c++) {
        const json_t *row = sl_row_labelled(t->contests[c], sl_text_at(variant, "label"));
        if (!sl_row_timed(row)) {
            const bool failed = row && sl_row_cell(t->contests[c], row)->status >= SL_WRONG;
            g_string_append_printf(out, " & %s", failed ? sl_text_at(row, "status") : "--");
            continue;
        }
        const sl_estimate speed = sl_row_speed(t->contests[c], row);
        g_autofree char *figure = sl_format_figure(speed.value);
        const bool best = sl_json_number_at(row, "rank") == 1;
        g_string_append_printf(out, " & %s%s%s", best ? "\\textbf{" : "", figure, best ? "}" : "");
        const double width = speed.high / speed.value - 1;
        if (isnan(width) || width > *spread)
            *spread = width;
    }
    g_string_append(out, " \\\\\n");
}

static void append_caption(GString *out, const table *t, double spread) {
    bool finished = true;
    bool repeated = false;
    for (guint c = 0; c < t->columns; c++) {
        finished &= t->contests[c]->run->finished;
        repeated |= json_is_true(json_object_get(t->contests[c]->workload, "repeated"));
    }
    g_string_append_printf(out, "\\caption{Speed (%s, by the clock) on ",
                           sl_speed_unit(t->contests[0]));
    append_text(out, t->contests[0]->condition, false);
    g_string_append(out, "; ");
    append_text(out, t->view->machine, false);
    g_string_append(out, ".\nThe best and its ties are bold; a dash was not timed.\n");
    if (isnan(spread))
        g_string_append(out, "Some figures have too few rounds for an interval.");
    else
        g_string_append_printf(out, "Every 95\\%% interval is within %.0f\\%% of its figure.",
                               ceil(100 * spread));
    g_string_append_printf(out, "%s%s%s}\n", sl_view_is_noisy(t->view) ? " The run was noisy." : "",
                           repeated ? " The same searches repeat." : "",
                           finished ? "" : " The run is unfinished.");
}

static void append_notes(GString *out, const json_t *notes) {
    for (size_t i = 0; i < json_array_size(notes); i++) {
        g_string_append(out, "\\par{\\footnotesize\\raggedright ");
        append_text(out, json_string_value(json_array_get(notes, i)), false);
        g_string_append(out, "\\par}\n");
    }
}

static void append_page(GString *out, const table *t, json_t *const *variants, guint count) {
    g_autofree char *alignment = g_strnfill(t->columns, 'r');
    g_string_append_printf(out,
                           "\n\\begin{table}[htbp]\n\\centering\\small\n"
                           "\\begin{tabular}{l%s}\n\\hline\nPattern length",
                           alignment);
    for (guint c = 0; c < t->columns; c++)
        g_string_append_printf(out, " & %s", t->contests[c]->length);
    g_string_append(out, " \\\\\n\\hline\n");
    double spread = 0;
    for (guint i = 0; i < count; i++)
        append_row(out, t, variants[i], &spread);
    g_string_append(out, "\\hline\n\\end{tabular}\n");
    append_caption(out, t, spread);
    g_autoptr(json_t) notes = sl_explain_marks(variants, count);
    if (*sl_text_at(t->contests[0]->workload, "note"))
        json_array_append(notes, json_object_get(t->contests[0]->workload, "note"));
    append_notes(out, notes);
    g_string_append(out, "\\end{table}\n\\skiploopnext\n");
}

static void append_view(GString *out, const sl_view *view) {
    sl_contest *const *contests = (sl_contest *const *)view->contests->pdata;
    for (guint start = 0; start < view->contests->len;) {
        table t = {view, &contests[start], 1};
        while (t.columns < MOST_COLUMNS && start + t.columns < view->contests->len &&
               strcmp(t.contests[t.columns]->condition, t.contests[0]->condition) == 0)
            t.columns++;
        g_autoptr(GPtrArray) variants = variants_of(&t);
        for (guint done = 0; done < variants->len; done += MOST_ROWS)
            append_page(out, &t, (json_t *const *)variants->pdata + done,
                        MIN(variants->len - done, MOST_ROWS));
        start += t.columns;
    }
}

GString *sl_export_tex(const GPtrArray *runs) {
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    GString *out = g_string_new(opening);
    for (guint i = 0; i < views->len; i++)
        append_view(out, views->pdata[i]);
    g_string_append(out, "\n\\skiploopend\n");
    return out;
}
