/* A study's verdicts. */
#ifndef SL_ANALYSIS_STUDY_CLAIMS_CLAIMS_H
#define SL_ANALYSIS_STUDY_CLAIMS_CLAIMS_H

#include "analysis/study/study.h"

/* Its claims with their answers, verdicts and plots: a pure function of the points' cells.
 * `summary`, unless it is NULL, gets a list of sentences. */
json_t *sl_study_judge(const sl_study *study, json_t **summary, GError **error);

#endif
