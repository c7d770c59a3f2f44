/* Prints what a report says at its top. */
#ifndef SL_PRINT_SUMMARY_H
#define SL_PRINT_SUMMARY_H

#include "analysis/report/summary.h"

/* Its headline, details and cautions, and its first `tables`. Paragraphs are wrapped. */
void sl_print_summary(const sl_summary *summary, size_t tables);

#endif
