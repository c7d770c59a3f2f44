/* Checks built variants against a trivial reference, in child processes, on made-up inputs. */
#ifndef SL_BENCH_VERIFY_VERIFY_H
#define SL_BENCH_VERIFY_VERIFY_H

#include "bench/results/results.h"
#include "bench/verify/protocol.h"
#include "toolchain/catalog/matrix.h"

/* The variants that `verify` takes, built and owned by the array. The axes that the request leaves
 * open take each value at least once, or with `full` every valid combination. */
GPtrArray *sl_variants_to_verify(const sl_matrix_request *request, bool full, GError **error);

typedef struct {
    const sl_variant *variant;
    sl_status status; /* SL_SKIPPED for one that was not built, or declines every pattern */
    bool broken;      /* it does not compile, which is a failure */
    char *reason;     /* unless it is SL_OK */
    uint64_t searches;
    sl_fault fault;
    /* The failing input, and a shell command that repeats it; or NULL. */
    char *pattern_hex, *text_hex, *command;
} sl_verification;

/* An sl_verification for each variant, which it borrows. A kernel is checked with and without
 * ignoring case, as far as it takes them; `ignore_case` checks that alone. */
GArray *sl_verify(sl_variant *const *variants, size_t count, uint64_t seed, bool ignore_case,
                  GError **error);

#endif
