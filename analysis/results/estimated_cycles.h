/* The `estimate` source: cycles from time, where no counter gives them. */
#ifndef SL_ANALYSIS_RESULTS_ESTIMATED_CYCLES_H
#define SL_ANALYSIS_RESULTS_ESTIMATED_CYCLES_H

#include "bench/results/results.h"

/* The metric estimated_cycles: the cell's time over that of a dependent add in the same rounds.
 * NULL unless the cell was counted with that source. */
json_t *sl_estimated_cycles(const sl_run *run, const sl_cell *cell);

#endif
