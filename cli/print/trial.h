/* What `try` says of its runs. */
#ifndef SL_CLI_PRINT_TRIAL_H
#define SL_CLI_PRINT_TRIAL_H

#include "bench/try/trial.h"
#include "system/json.h"

void sl_print_trial(const sl_preload_trial *trial, const sl_search_library *library,
                    const char *program);
json_t *sl_trial_json(const sl_preload_trial *trial, const sl_search_library *library,
                      const char *program);

#endif
