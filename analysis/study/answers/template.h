/* The wording that a study file gives for an answer or a summary, filled in with what was found.
 * docs/studies.md has the format. */
#ifndef SL_ANALYSIS_STUDY_ANSWERS_TEMPLATE_H
#define SL_ANALYSIS_STUDY_ANSWERS_TEMPLATE_H

#include "analysis/study/answers/citation.h"

/* Adds a sentence for each item of `wording`, but not for one that cites a figure that is missing.
 * If the first item does so, an answer gets none: the others lean on it. */
bool sl_fill_wording(const sl_evidence *evidence, const json_t *wording, GPtrArray *sentences,
                     GError **error);

#endif
