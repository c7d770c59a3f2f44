/* The report as one page: its data, D3, and the files of page/. */
#ifndef SL_ANALYSIS_REPORT_HTML_H
#define SL_ANALYSIS_REPORT_HTML_H

#include "analysis/results/view.h"

/* `summaries` has one for each view, and gains that view's rows. `machines` is their summary side
 * by side, or NULL. `fallback` is shown where scripts do not run. */
GString *sl_html_page(const GPtrArray *views, json_t *summaries, json_t *machines,
                      const char *fallback);

#endif
