/* A trial: one claim of a study file, with its checks carried out. */
#ifndef SL_ANALYSIS_STUDY_CLAIMS_TRIAL_H
#define SL_ANALYSIS_STUDY_CLAIMS_TRIAL_H

#include "analysis/study/claims/check.h"

/* It borrows from its spec. What is optional there may be NULL. */
typedef struct {
    const json_t *spec;
    const char *id, *claim, *published, *paper, *note;
    const char *whether; /* the claim, as it would follow that word */
    json_t *wording;     /* of its answer */
    GPtrArray *checks;   /* of sl_check: those that decide, and then the asides */
    json_t *plots;       /* NULL for imagined sweeps, of which only the verdict is wanted */
    sl_verdict verdict;
} sl_claim_trial;

sl_claim_trial *sl_claim_trial_new(const sl_study *study, const json_t *spec, GError **error);

void sl_claim_trial_free(sl_claim_trial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_claim_trial, sl_claim_trial_free)

#endif
