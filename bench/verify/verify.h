/* Checks built variants against a trivial reference, in child processes, on made-up inputs. */
#ifndef SL_VERIFY_H
#define SL_VERIFY_H

#include "bench/results.h"
#include "bench/workload/workload.h"
#include "toolchain/matrix.h"

/* The variants that `verify` takes, built and owned by the array. The axes that the request leaves
 * open take each value at least once, or with `full` every valid combination. */
GPtrArray *sl_verify_plan(const sl_matrix_request *request, bool full, GError **error);

/* An array with a verdict for each variant: its description, and
 * {"status": "ok|skipped|broken|wrong|crashed|timeout", "reason", "searches",
 *  "failure": {"fault": "miscount|overrun|crash|hang|prints", "pattern_hex", "text_hex",
 *              "command" (a find that repeats it)} or null}. */
json_t *sl_verify(sl_variant *const *variants, size_t count, uint64_t seed, GError **error);

/* Finds out what built outside code does and needs, and puts that in its notes. It may build a
 * variant again. Other variants, and those that it has seen before, cost nothing. */
bool sl_probe(sl_variant *const *variants, size_t count, GError **error);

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
