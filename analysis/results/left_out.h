/* What a budget left out of a run. */
#ifndef SL_RESULTS_LEFT_OUT_H
#define SL_RESULTS_LEFT_OUT_H

#include "bench/results/results.h"

/* Sentences, to stand at the top of whatever shows the run. */
GPtrArray *sl_left_out(const sl_run *run);

#endif
