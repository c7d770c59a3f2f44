/* From a setup to its workload. Everything drawn is seeded, so a study repeats exactly. */
#ifndef SL_STUDY_INPUTS_H
#define SL_STUDY_INPUTS_H

#include "analysis/study/setup.h"

#define SL_UNLEARNABLE_BYTES ((size_t)2 << 20) /* more work than a branch predictor remembers */

sl_workload *sl_setup_workload(const sl_setup *setup, sl_shelf *shelf, GError **error);

/* Sets of first-match searches of the same shape, of which the first is of `text` itself. */
sl_workload *sl_rotating_workload(const sl_text *text, const GPtrArray *patterns,
                                  sl_rotation rotation, GError **error);

#endif
