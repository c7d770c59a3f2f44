/* The `estimate` source: cycles from time, where no counter gives them. */
#ifndef SL_ANALYSIS_RESULTS_ESTIMATED_CYCLES_H
#define SL_ANALYSIS_RESULTS_ESTIMATED_CYCLES_H

#include "bench/results/results.h"

/* If the cell was counted with that source, puts estimated_cycles among `metrics`: its time over
 * that of a dependent add in the same rounds. */
void sl_add_estimated_cycles(GArray *metrics, const sl_run *run, const sl_cell *cell);

#endif
