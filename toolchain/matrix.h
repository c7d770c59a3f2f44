/* From kernel selections and matrix flags to variants, and from variants to code. */
#ifndef SL_MATRIX_H
#define SL_MATRIX_H

#include "toolchain/variant.h"

/* As typed; NULL where not given. */
typedef struct {
    char **kernels; /* KERNEL, glob, family:NAME, or a folder; none selects the whole catalog */
    char *cc, *opt, *march, *cflags;
    char *unroll, *table;
    char **axes; /* NAME=VALUES */
} sl_matrix_request;

/* The unbuilt cross product, as sl_variant owned by the array. */
GPtrArray *sl_matrix_expand(const sl_matrix_request *request, GError **error);

/* Sets each variant's code: a linked module, a cache entry, or a new build, on all cores.
 * A variant that is refused or broken is no error. Builds that would start after `deadline`
 * (in sl_seconds(); INFINITY for none) stay SL_UNBUILT. */
bool sl_build(sl_variant *const *variants, size_t count, double deadline, GError **error);

/* Whether sl_build would have to run a compiler for it. */
bool sl_needs_compiling(const sl_variant *variant);

bool sl_has_compiler(const char *cc);

#endif
