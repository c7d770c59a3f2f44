/* Surveyed CPUs beside each other, the reference surveys and the paper's six machines. */
#ifndef SL_REPORT_SURVEY_CPUS_H
#define SL_REPORT_SURVEY_CPUS_H

#include "analysis/report/summary.h"

/* Adds the tables "cpus" and "unrolling", unless there is only one CPU to show. `surveys` holds
 * sl_survey of one subject, and `names` says what to call each. */
void sl_add_cpu_tables(sl_summary *summary, const GPtrArray *surveys, const GPtrArray *names);

/* The newest survey of each machine, side by side, with the one build that suits them all best.
 * NULL unless two machines surveyed the subject of the newest survey. */
sl_summary *sl_summarise_surveys(const GPtrArray *views);

#endif
