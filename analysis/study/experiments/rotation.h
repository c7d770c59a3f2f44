/* Work of one shape, in more sets than a branch predictor can learn. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_ROTATION_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_ROTATION_H

#include "analysis/study/experiments/setup.h"
#include "bench/workload/workload.h"

/* Sets of first-match searches of the same shape, of which the first is of `text` itself. */
sl_workload *sl_rotating_workload(const sl_text *text, const GPtrArray *patterns,
                                  sl_rotation rotation, const sl_environment *environment,
                                  GError **error);

#endif
