/* `survey`: which unroll factor, table type, compiler and level suit this CPU. */
#ifndef SL_SURVEY_RUN_H
#define SL_SURVEY_RUN_H

#include "bench/session/session.h"
#include "toolchain/catalog/matrix.h"

typedef struct {
    const char *const *argv;
    const char *const *texts; /* ends in NULL */
    const char *lengths;      /* as typed, or NULL */
    const sl_matrix_request *matrix;
    const sl_measure_request *measure;
    const char *folder;
} sl_survey_request;

/* Writes the reports and results.db. The session comes back finished, and sl_run_survey reads what
 * it found. */
sl_session *sl_carry_out_survey(const sl_survey_request *request, GError **error);

#endif
