/* What a report says in words and small tables, for the page and for Markdown alike. */
#ifndef SL_REPORT_SUMMARY_H
#define SL_REPORT_SUMMARY_H

#include "analysis/results/sentences.h"
#include "analysis/views/view.h"

/* Its cells are as the page reads them: text, a number, null, or {"value", "low", "high", "unit"?}.
 */
typedef struct {
    const char *name; /* by which the page finds it */
    const char *title, *note;
    const char *source; /* or NULL */
    json_t *columns, *rows;
    size_t most_in_markdown;
    const char *finding; /* a paragraph that follows it; or NULL */
} sl_summary_table;

typedef struct {
    char *title, *headline;
    /* Each of text. */
    GPtrArray *details, *cautions, *footnotes, *advice, *untried;
    GPtrArray *ship, *repeat; /* lines of code, and command lines */
    GPtrArray *leaders;       /* labels, best first */
    GArray *tables;           /* of sl_summary_table */
    GPtrArray *findings;      /* of sl_study_finding */
} sl_summary;

sl_summary *sl_summary_new(const char *title);
void sl_summary_free(sl_summary *summary);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_summary, sl_summary_free)

void sl_summary_headline(sl_summary *summary, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Adds a table of times, and returns its rows to be filled. Takes `columns`. */
json_t *sl_summary_add_table(sl_summary *summary, const char *name, const char *title,
                             const char *note, json_t *columns);

/* The one that was added last. */
sl_summary_table *sl_last_table(const sl_summary *summary);

/* Adds footnotes for the marks of sl_marked_label. */
void sl_summary_explain_marks(sl_summary *summary, const sl_view *view);

/* Those footnotes, as text, for these variants. */
GPtrArray *sl_explain_marks(const sl_variant_info *const *variants, size_t count);

/* The fastest row's name, and how many tie with it. */
json_t *sl_winner_text(const sl_contest *contest);

char *sl_format_figure(double value); /* three digits, with no exponent unless it is tiny */

/* "3.21× (3.10–3.33)", for the unit "×". */
char *sl_format_estimate(sl_estimate estimate, const char *unit);

/* A cell of a table, with its unit. */
json_t *sl_estimate_cell(sl_estimate estimate, const char *unit);

/* Any cell, as text. */
char *sl_format_cell(const json_t *cell);

#endif
