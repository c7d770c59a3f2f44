/* A summary as GitHub's Markdown. */
#ifndef SL_ANALYSIS_REPORT_MARKDOWN_H
#define SL_ANALYSIS_REPORT_MARKDOWN_H

#include "analysis/report/summary.h"

#include <stdbool.h>

void sl_markdown_summary(GString *out, const sl_summary *summary);

/* Appends text that stays text: no markup, link or mention comes of it. */
void sl_markdown_text(GString *out, const char *text, bool in_table);

#endif
