/* What a study says first: an answer for each claim, and a summary. */
#ifndef SL_ANALYSIS_STUDY_ANSWERS_ANSWERS_H
#define SL_ANALYSIS_STUDY_ANSWERS_ANSWERS_H

#include "analysis/study/answers/citation.h"

/* For the evidence's own claim, which `described` is of. At most SL_MOST_ANSWER_WORDS. */
char *sl_word_answer(const sl_evidence *evidence, const sl_claim *described, GError **error);

/* Of up to three sentences. `claims` holds sl_claim. */
GPtrArray *sl_word_summary(const sl_evidence *evidence, const GPtrArray *claims, GError **error);

#endif
