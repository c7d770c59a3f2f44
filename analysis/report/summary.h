/* What a report says in words and small tables, for the page and for Markdown alike.
 *
 * A SUMMARY is {"title", "headline", "details": [text], "cautions": [text], "footnotes": [text],
 *               "ship": [line], "tables": {name: TABLE}}.
 * A TABLE is the plot of that kind in page/types.d.ts. */
#ifndef SL_ANALYSIS_REPORT_SUMMARY_H
#define SL_ANALYSIS_REPORT_SUMMARY_H

#include "analysis/results/view.h"

/* Tables, where they apply: "answer" (a tuner's), "winners" and "overall". Also has "command",
 * "machine", "baseline", "claims", "advice", "untried", "repeat": [command line]
 * and "leaders": [label], best first. */
json_t *sl_summarise_view(const sl_view *view);

/* Tables: "choice", "winners" and "losses". NULL unless two machines ran the same workload. */
json_t *sl_summarise_machines(const GPtrArray *views);

/* For those two. */
json_t *sl_summary_new(const char *title);
void sl_summary_say(json_t *summary, const char *list, const char *format, ...) G_GNUC_PRINTF(3, 4);
json_t *sl_summary_table(json_t *summary, const char *name, const char *title, const char *note,
                         json_t *columns); /* takes `columns`, and returns the array of rows */
void sl_summary_explain_marks(json_t *summary, const sl_view *view);

/* The footnotes, as an array of text, for the marks that sl_row_name puts on these rows. */
json_t *sl_explain_marks(json_t *const *rows, size_t count);

/* The fastest row's name, and how many tie with it. */
json_t *sl_winner_text(const sl_contest *contest);

char *sl_format_figure(double value); /* three digits, with no exponent unless it is tiny */

/* "3.21× (3.10–3.33)", for the unit "×". */
char *sl_format_estimate(sl_estimate estimate, const char *unit);

#endif
