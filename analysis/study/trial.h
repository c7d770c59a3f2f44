/* Carries out studies within a budget, and judges their claims. */
#ifndef SL_STUDY_TRIAL_H
#define SL_STUDY_TRIAL_H

#include "bench/session.h"

typedef struct {
    const char *const *argv;
    const char *study;  /* a name, a path or "all" */
    char **kernels;     /* as typed after -k, or NULL */
    const char *folder; /* for results.db and report.html */
    const sl_measure_request *measure;
} sl_trial_request;

/* Returns {"machine", "claims", "report", "results"}. `failures` says whether a kernel was wrong,
 * crashed or timed out. */
json_t *sl_try_claims(const sl_trial_request *request, bool *failures, GError **error);

#endif
