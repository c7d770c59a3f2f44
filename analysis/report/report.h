/* Reports: one HTML page that opens offline, or a Markdown summary. */
#ifndef SL_ANALYSIS_REPORT_REPORT_H
#define SL_ANALYSIS_REPORT_REPORT_H

#include "bench/results/results.h"
#include "system/disk/output.h"

typedef enum { SL_REPORT_HTML, SL_REPORT_MARKDOWN } sl_report_format;

/* `runs` holds sl_run, oldest first. `baseline` is a label or a kernel's name; NULL takes each
 * run's own. One that no run holds is an error. */
GString *sl_report_text(const GPtrArray *runs, sl_report_format format, const char *baseline,
                        GError **error);

/* The same for one run, in a format that this build can write. */
GString *sl_report_of(const sl_run *run, sl_report_format format);

/* The file of that format in an output folder. It has no text yet. */
sl_folder_file sl_report_file_in(sl_report_format format);

/* What `tune` and `study` leave in their folder: report.html, or report.md in a build without D3.
 * It has no text yet. */
sl_folder_file sl_report_file(void);

/* That text, for one run. */
GString *sl_report_file_text(const sl_run *run);

#endif
