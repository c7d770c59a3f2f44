/* Examines outside code before it is timed. */
#ifndef SL_BENCH_VERIFY_OUTSIDE_H
#define SL_BENCH_VERIFY_OUTSIDE_H

#include "bench/results/results.h"
#include "bench/workload/workload.h"
#include "toolchain/catalog/variant.h"

/* Finds out what built outside code does and needs, and puts that in its notes. It may build a
 * variant again. Other variants, and those that it has seen before, cost nothing. */
bool sl_examine_outside(sl_variant *const *variants, size_t count, GError **error);

/* A brief check, under guard pages, of the user's own code at the workload's pattern lengths.
 * SL_OK (always, for our kernels and the peers); or else the failure, and a `reason` that holds
 * the smallest failing input. It remembers its answers. */
sl_status sl_screen(const sl_variant *variant, const sl_workload *workload, char **reason);

/* Does that for many at once, on all cores, so that sl_screen has their answers. */
void sl_screen_ahead(const sl_variant *const *variants, size_t count, const sl_workload *workload);

/* For any variant that failed on the workload: the fault and its smallest input as one line, or
 * NULL if it cannot be made to happen again. */
char *sl_smallest_failure(const sl_variant *variant, const sl_workload *workload);

#endif
