/* A study's verdicts. */
#ifndef SL_ANALYSIS_STUDY_CLAIMS_CLAIMS_H
#define SL_ANALYSIS_STUDY_CLAIMS_CLAIMS_H

#include "analysis/study/study.h"

/* Its claims with their verdicts and plots: a pure function of the points' cells. */
json_t *sl_study_judge(const sl_study *study, GError **error);

#endif
