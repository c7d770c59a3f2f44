/* From a setup to its workload. Everything drawn is seeded, so a study repeats exactly. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_INPUTS_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_INPUTS_H

#include "analysis/study/experiments/setup.h"

/* Patterns that it draws are recorded in `drawn`, by workload. Any that are there are taken. */
sl_workload *sl_setup_workload(const sl_setup *setup, sl_text_cache *text_cache, json_t *drawn,
                               GError **error);

#endif
