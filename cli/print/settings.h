/* The counts of a sweep of simulated settings, in the terminal. */
#ifndef SL_CLI_PRINT_SETTINGS_H
#define SL_CLI_PRINT_SETTINGS_H

#include "analysis/results/contest.h"

/* A table of each variant under each setting; nothing if its rows have only one. */
void sl_print_settings(const sl_contest *contest);

#endif
