/* From an experiment, as a study file gives it, to its points. */
#ifndef SL_STUDY_EXPERIMENT_H
#define SL_STUDY_EXPERIMENT_H

#include "analysis/study/study.h"

/* `spec` must outlive it. `kernels` is as for sl_study_load. */
sl_experiment *sl_experiment_new(const json_t *spec, const char *const *kernels, GError **error);

void sl_experiment_free(sl_experiment *experiment);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_experiment, sl_experiment_free)

#endif
