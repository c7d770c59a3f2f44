/* The report as one page: its data, D3, and the files of page/. */
#ifndef SL_ANALYSIS_REPORT_HTML_H
#define SL_ANALYSIS_REPORT_HTML_H

#include "analysis/report/summary.h"

/* `summaries` has one for each view. `machines` is their summary side
 * by side, or NULL. `fallback` is shown where scripts do not run. */
GString *sl_html_page(const GPtrArray *views, const GPtrArray *summaries,
                      const sl_summary *machines, const char *fallback);

/* False in a build without D3. */
bool sl_has_html(void);

#endif
