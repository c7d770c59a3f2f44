/* Prints what a tuning found. */
#ifndef SL_CLI_PRINT_ANSWER_H
#define SL_CLI_PRINT_ANSWER_H

#include "system/json.h"

/* `results` is from sl_run_rows, with "answer", "advice", "untried" and "folder" added. */
void sl_print_answer(const json_t *results);

#endif
