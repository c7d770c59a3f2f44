/* Prints each figure beside its target. The arrays are of `cell`. */
#ifndef SL_BENCHMARKS_CORE_MODEL_SUMMARY_H
#define SL_BENCHMARKS_CORE_MODEL_SUMMARY_H

#include "cell.h"

void print_cells(const GArray *cells);

void summarise_long(const GArray *cells);
void summarise_short(const GArray *cells);

/* In each workload, every cell over the first. */
void summarise_ratios(const GArray *cells);

/* Also replays made-up coins. */
void summarise_replay(const GArray *cells, const sl_core *core);

#endif
