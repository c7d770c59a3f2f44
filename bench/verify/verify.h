/* Checks built variants against a trivial reference, in child processes, on made-up inputs. */
#ifndef SL_BENCH_VERIFY_VERIFY_H
#define SL_BENCH_VERIFY_VERIFY_H

#include "bench/results/results.h"
#include "toolchain/catalog/matrix.h"

/* The variants that `verify` takes, built and owned by the array. The axes that the request leaves
 * open take each value at least once, or with `full` every valid combination. */
GPtrArray *sl_variants_to_verify(const sl_matrix_request *request, bool full, GError **error);

/* An array with a verdict for each variant: its description, and
 * {"status": "ok|skipped|broken|wrong|crashed|timeout", "reason", "searches",
 *  "failure": {"fault": "miscount|overrun|crash|hang|prints", "pattern_hex", "text_hex",
 *              "command" (a find that repeats it)} or null}. */
json_t *sl_verify(sl_variant *const *variants, size_t count, uint64_t seed, GError **error);

#endif
