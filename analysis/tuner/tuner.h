/* The tuner: spends a budget on finding the fastest search for some texts, and exports it.
 * It names no kernel. docs/tuning.md describes its stages. */
#ifndef SL_TUNER_H
#define SL_TUNER_H

#include "bench/session.h"
#include "bench/workload/request.h"
#include "toolchain/matrix.h"

typedef struct {
    const char *const *argv;
    const char *const *texts; /* ends in NULL */
    const sl_matrix_request *matrix;
    const sl_workload_request *workload;
    const sl_measure_request *measure;
    const char *prefix;
    const char *folder;
} sl_tune_request;

/* Writes report.html, results.db, tuned.c and tuned.h. The session comes back finished, with the
 * notes "tuning", "tuned.c", "tuned.h", "answer", "advice" and "untried". */
sl_session *sl_tune(const sl_tune_request *request, GError **error);

#endif
