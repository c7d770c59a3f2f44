/* Machines side by side. Only ratios cross machines: every comparison is within one race. */
#ifndef SL_REPORT_MACHINES_SUMMARY_H
#define SL_REPORT_MACHINES_SUMMARY_H

#include "analysis/report/summary.h"

/* Its tables are "choice", "winners" and "losses". NULL unless two machines ran one workload. */
sl_summary *sl_summarise_machines(const GPtrArray *views);

#endif
