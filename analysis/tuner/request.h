/* What a tuning is asked for. */
#ifndef SL_ANALYSIS_TUNER_REQUEST_H
#define SL_ANALYSIS_TUNER_REQUEST_H

#include "bench/session/session.h"
#include "bench/workload/settings.h"
#include "toolchain/amalgam/plan.h"
#include "toolchain/catalog/matrix.h"

typedef struct {
    const char *const *argv;
    const char *const *texts; /* ends in NULL */
    const sl_matrix_request *matrix;
    const sl_workload_request *workload;
    const sl_measure_request *measure;
    const char *prefix;
    sl_export_scope scope;
    const char *folder;
} sl_tune_request;

#endif
