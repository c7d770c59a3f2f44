/* What a report says of one survey. */
#ifndef SL_REPORT_SURVEY_SUMMARY_H
#define SL_REPORT_SURVEY_SUMMARY_H

#include "analysis/report/summary.h"
#include "analysis/survey/findings.h"

enum { SL_SURVEY_ANSWER_TABLES = 2 };

/* Adds the headline, the CPU, and the tables "choices" and "fastest". */
void sl_add_survey_answer(sl_summary *summary, const sl_survey *survey);

/* Adds the tables "grid" and, where there are CPUs to set beside it, "cpus" and "unrolling". */
void sl_add_survey_evidence(sl_summary *summary, const sl_survey *survey);

#endif
