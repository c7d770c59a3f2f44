/* Answers that need nothing but the verdicts: for a study that words none of its own, and for
 * results that were stored without them. */
#ifndef SL_ANALYSIS_STUDY_ANSWERS_PLAIN_H
#define SL_ANALYSIS_STUDY_ANSWERS_PLAIN_H

#include "analysis/study/claims/findings.h"

#define SL_MOST_ANSWER_WORDS 50

size_t sl_count_words(const char *text);

/* As many of the first sentences as fit in an answer with `ending`, which may be NULL. NULL if not
 * even the first does. */
char *sl_fit_answer(const GPtrArray *sentences, const char *ending);

/* `ending` is NULL, or a short sentence to close it. */
char *sl_plain_answer(const sl_claim *claim, const char *ending);

/* `claims` holds sl_claim. */
void sl_add_plain_summary(GPtrArray *sentences, const GPtrArray *claims);

#endif
