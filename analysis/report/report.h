/* Reports: one HTML page that opens offline, or a Markdown summary. */
#ifndef SL_ANALYSIS_REPORT_REPORT_H
#define SL_ANALYSIS_REPORT_REPORT_H

#include "bench/results/results.h"

typedef enum { SL_REPORT_HTML, SL_REPORT_MARKDOWN } sl_report_format;

/* `runs` holds sl_run, oldest first. `baseline` is a label or a kernel's name; NULL takes each
 * run's own. One that no run holds is an error. */
GString *sl_report_text(const GPtrArray *runs, sl_report_format format, const char *baseline,
                        GError **error);

/* Replaces `path` in one step, or leaves it as it was. */
bool sl_write_report(const GPtrArray *runs, sl_report_format format, const char *baseline,
                     const char *path, GError **error);

#endif
