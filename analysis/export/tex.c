/* A paper's tables, in LaTeX with no package. */
#include "analysis/export/export.h"
#include "analysis/report/summary.h"
#include "analysis/results/captions.h"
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
    return strcmp((*(sl_variant_info *const *)left)->label,
                  (*(sl_variant_info *const *)right)->label);
}

/* Of sl_variant_info, by label. */
static GPtrArray *variants_of(const table *t) {
    GPtrArray *variants = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (guint c = 0; c < t->columns; c++) {
        const GPtrArray *rows = t->contests[c]->rows;
        for (guint r = 0; r < rows->len; r++) {
            const sl_variant_info *variant = ((const sl_row *)rows->pdata[r])->variant;
            if (g_hash_table_add(seen, (void *)variant->key))
                g_ptr_array_add(variants, (void *)variant);
        }
    }
    g_ptr_array_sort(variants, compare_labels);
    return variants;
}

/* Widens `spread` to the row's widest interval, as a share of its value; NaN if one has none. */
static void append_row(GString *out, const table *t, const sl_variant_info *variant,
                       double *spread) {
    append_text(out, sl_marked_label(variant), true);
    for (guint c = 0; c < t->columns; c++) {
        const sl_row *row = sl_contest_row(t->contests[c], variant);
        if (!sl_row_timed(row)) {
            const bool failed = row && row->cell->status >= SL_WRONG;
            g_string_append_printf(out, " & %s", failed ? sl_row_status(row) : "--");
            continue;
        }
        const sl_estimate speed = sl_row_speed(row);
        g_autofree char *figure = sl_format_figure(speed.value);
        const bool best = row->rank == 1;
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
        repeated |= t->contests[c]->workload->repeated;
    }
    g_string_append_printf(out, "\\caption{Speed (%s, by the clock) on ",
                           sl_speed_unit(t->contests[0]->workload));
    append_text(out, sl_caption_condition(t->contests[0]), false);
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

static void append_notes(GString *out, const GPtrArray *notes) {
    for (guint i = 0; i < notes->len; i++) {
        g_string_append(out, "\\par{\\footnotesize\\raggedright ");
        append_text(out, notes->pdata[i], false);
        g_string_append(out, "\\par}\n");
    }
}

static void append_page(GString *out, const table *t, const sl_variant_info *const *variants,
                        guint count) {
    g_autofree char *alignment = g_strnfill(t->columns, 'r');
    g_string_append_printf(out,
                           "\n\\begin{table}[htbp]\n\\centering\\small\n"
                           "\\begin{tabular}{l%s}\n\\hline\nPattern length",
                           alignment);
    for (guint c = 0; c < t->columns; c++)
        g_string_append_printf(out, " & %s", sl_caption_length(t->contests[c]));
    g_string_append(out, " \\\\\n\\hline\n");
    double spread = 0;
    for (guint i = 0; i < count; i++)
        append_row(out, t, variants[i], &spread);
    g_string_append(out, "\\hline\n\\end{tabular}\n");
    append_caption(out, t, spread);
    g_autoptr(GPtrArray) notes = sl_explain_marks(variants, count);
    if (t->contests[0]->workload->note)
        g_ptr_array_add(notes, g_strdup(t->contests[0]->workload->note));
    append_notes(out, notes);
    g_string_append(out, "\\end{table}\n\\skiploopnext\n");
}

/* A table has one caption for all its columns. */
static bool share_a_caption(const sl_contest *left, const sl_contest *right) {
    return sl_caption_condition(left) == sl_caption_condition(right);
}

static void append_view(GString *out, const sl_view *view) {
    for (guint i = 0; i < view->rankings->len; i++)
        append_notes(out, ((const sl_ranking *)view->rankings->pdata[i])->left_out);
    sl_contest *const *contests = (sl_contest *const *)view->contests->pdata;
    for (guint start = 0; start < view->contests->len;) {
        table t = {view, &contests[start], 1};
        while (t.columns < MOST_COLUMNS && start + t.columns < view->contests->len &&
               share_a_caption(t.contests[t.columns], t.contests[0]))
            t.columns++;
        g_autoptr(GPtrArray) variants = variants_of(&t);
        for (guint done = 0; done < variants->len; done += MOST_ROWS)
            append_page(out, &t, (const sl_variant_info *const *)variants->pdata + done,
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
