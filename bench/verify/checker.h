/* Runs skiploop-checker on a built variant. */
#ifndef SL_BENCH_VERIFY_CHECKER_H
#define SL_BENCH_VERIFY_CHECKER_H

#include "bench/verify/protocol.h"
#include "toolchain/catalog/variant.h"

/* Adds to the task what follows from the variant. If the checker itself fails, that is
 * SL_EXIT_UNAVAILABLE and never an answer. Threads may call it. */
sl_checker_answer *sl_run_checker(const sl_variant *variant, sl_checker_task task, GError **error);

/* A task that waits for its answer. */
typedef struct {
    const sl_variant *variant;
    sl_checker_task task;
    sl_checker_answer *answer;
} sl_checker_job;

/* Answers each sl_checker_job, on all cores. After an error, some have no answer. */
bool sl_run_checks(const char *doing, const GPtrArray *checks, GError **error);

#endif
