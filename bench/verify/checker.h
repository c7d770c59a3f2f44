/* Runs skiploop-checker on a built variant: see checker/main.c. */
#ifndef SL_BENCH_VERIFY_CHECKER_H
#define SL_BENCH_VERIFY_CHECKER_H

#include "toolchain/catalog/variant.h"

/* Takes the reference to `task`, and adds what follows from the variant. Returns {"notes",
 * "searches", "failure"}, or NULL if the checker cannot run. Threads may call it. */
json_t *sl_run_checker(const sl_variant *variant, json_t *task, GError **error);

#endif
