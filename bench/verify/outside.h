/* Examines outside code before it is timed. */
#ifndef SL_BENCH_VERIFY_OUTSIDE_H
#define SL_BENCH_VERIFY_OUTSIDE_H

#include "bench/results/results.h"
#include "bench/workload/workload.h"
#include "toolchain/catalog/variant.h"

/* Finds out what built outside code does and needs, and puts that in its notes. It may build a
 * variant again. Other variants, and those that it has seen before, cost nothing. */
bool sl_examine_outside(sl_variant *const *variants, size_t count, GError **error);

typedef struct {
    sl_status status; /* SL_OK: it may be timed, once it proves right on the workload */
    char *fault; /* with its smallest input; or NULL. A SMART file may miscount and be SL_OK. */
} sl_screening;

/* A brief check, under guard pages, of the user's own code at the workload's pattern lengths. Sets
 * a result for each variant; our kernels and the peers pass unchecked. It remembers its answers,
 * and fails if the checker cannot run. */
bool sl_screen_outside(const sl_variant *const *variants, size_t count, const sl_workload *workload,
                       sl_screening *results, GError **error);

/* For any variant that failed on the workload: the fault and its smallest input as one line, or
 * NULL if it cannot be made to happen again. */
char *sl_smallest_failure(const sl_variant *variant, const sl_workload *workload);

#endif
