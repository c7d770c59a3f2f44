/* Citations: how a wording names figures and verdicts. "time speed; text=DNA; greatest" is the form
 * "time" of the check "speed", on DNA, in the case where it is greatest. */
#ifndef SL_ANALYSIS_STUDY_ANSWERS_CITATION_H
#define SL_ANALYSIS_STUDY_ANSWERS_CITATION_H

#include "analysis/study/claims/trial.h"

/* What may be cited. */
typedef struct {
    const sl_study *study;
    const GPtrArray *trials;   /* of sl_claim_trial */
    const sl_claim_trial *own; /* the claim that is being answered; NULL for a summary */
} sl_evidence;

/* Sets `phrase`, to be freed, unless the figures are missing. */
bool sl_cite_figures(const sl_evidence *evidence, const char *citation, char **phrase,
                     GError **error);

/* For a citation with no form. A check that does not apply on this machine is inconclusive. */
bool sl_cite_verdict(const sl_evidence *evidence, const char *citation, sl_verdict *verdict,
                     GError **error);

#endif
