/* Carries out studies within a budget, and judges their claims. */
#ifndef SL_ANALYSIS_STUDY_RUN_H
#define SL_ANALYSIS_STUDY_RUN_H

#include "bench/session/session.h"

typedef struct {
    const char *const *argv;
    const char *study;        /* a name, a path or "all" */
    const GPtrArray *earlier; /* or NULL: in its place, repeat the studies of these runs */
    char **kernels;           /* as typed after -k, or NULL */
    const char *folder;       /* for results.db and report.html */
    const sl_measure_request *measure;
} sl_study_request;

/* The session comes back finished, with the notes that sl_run_findings reads. */
sl_session *sl_run_studies(const sl_study_request *request, GError **error);

#endif
