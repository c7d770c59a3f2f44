/* What `record` says of a run. It all goes to standard error, since the command has the output. */
#ifndef SL_CLI_PRINT_RECORDING_H
#define SL_CLI_PRINT_RECORDING_H

#include "bench/record/record.h"

void sl_print_recorded(const sl_recorded *recorded, const char *path);
void sl_print_recorded_json(const sl_recorded *recorded, const char *path);

#endif
