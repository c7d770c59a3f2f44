/* Prints what a tuning found. */
#ifndef SL_PRINT_ANSWER_H
#define SL_PRINT_ANSWER_H

#include "analysis/results/ranking.h"

void sl_print_answer(const sl_ranking *ranking, const char *folder);

#endif
