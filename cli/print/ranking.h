/* Prints a ranked run. */
#ifndef SL_PRINT_RANKING_H
#define SL_PRINT_RANKING_H

#include "analysis/results/ranking.h"

/* A table for each workload, then what a reader must know to trust them. */
void sl_print_ranking(const sl_ranking *ranking);

/* One line on a workload and the call that it measures, with the matches of `cell` unless that is
 * NULL. */
char *sl_workload_title(const sl_workload_info *workload, const sl_cell *cell);

/* Prints that of a contest, with its matches if any rival found them. */
void sl_print_title(const sl_contest *contest);

/* Says how steady the machine was, if that matters. */
void sl_print_noise(const sl_ranking *ranking);

/* Says what a budget left out, if anything. It goes before all else. */
void sl_print_left_out(const sl_run *run);

#endif
