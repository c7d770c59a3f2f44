/* A summary as GitHub's Markdown. */
#ifndef SL_ANALYSIS_REPORT_MARKDOWN_H
#define SL_ANALYSIS_REPORT_MARKDOWN_H

#include "system/json.h"

#include <stdbool.h>

/* Appends a SUMMARY of summary.h. */
void sl_markdown_summary(GString *out, const json_t *summary);

/* Appends text that stays text: no markup, link or mention comes of it. */
void sl_markdown_text(GString *out, const char *text, bool in_table);

#endif
