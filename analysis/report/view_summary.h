/* The answer that one view gives. */
#ifndef SL_REPORT_VIEW_SUMMARY_H
#define SL_REPORT_VIEW_SUMMARY_H

#include "analysis/report/summary.h"

/* Its tables, where they apply, are "answer" (a tuning's), "winners", "overall" and "cycles". */
sl_summary *sl_summarise_view(const sl_view *view);

#endif
