/* Says what a check found. */
#ifndef SL_ANALYSIS_STUDY_CLAIMS_WORDING_H
#define SL_ANALYSIS_STUDY_CLAIMS_WORDING_H

#include "analysis/study/claims/check.h"

/* The least and the greatest of its cases, with their intervals; or why there are none. */
char *sl_check_measured(const sl_check *check);

/* How many cases agree, which of them disagree with the rest, and what is missing. */
char *sl_check_detail(const sl_check *check);

#endif
