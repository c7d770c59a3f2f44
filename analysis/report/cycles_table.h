/* The table of where the leading rows' cycles go. */
#ifndef SL_REPORT_CYCLES_TABLE_H
#define SL_REPORT_CYCLES_TABLE_H

#include "analysis/report/summary.h"

/* Adds the table "cycles", if any leader was traced. */
void sl_add_cycles_table(sl_summary *summary, const sl_view *view);

#endif
