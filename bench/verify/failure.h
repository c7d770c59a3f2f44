/* Puts a failure that the checker found into words. */
#ifndef SL_BENCH_VERIFY_FAILURE_H
#define SL_BENCH_VERIFY_FAILURE_H

#include "bench/results/results.h"
#include "bench/verify/protocol.h"
#include "toolchain/catalog/variant.h"

sl_status sl_failure_status(const sl_failure *failure);

/* One line: the fault, and the input if it has one. */
char *sl_failure_reason(const sl_failure *failure);

/* A shell command that runs `find` on that input, or `run` where `find` cannot repeat it;
 * NULL if it has none. */
char *sl_failure_command(const sl_failure *failure, const sl_variant *variant);

#endif
