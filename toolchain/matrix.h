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

#define SL_MOST_VARIANTS 10000 /* in one cross product */

/* The unbuilt cross product, as sl_variant owned by the array. */
GPtrArray *sl_matrix_expand(const sl_matrix_request *request, GError **error);

/* Sets each variant's code: a linked module, a cache entry, or a new build, on all cores.
 * A variant that is refused or broken is no error, unless it is `named`. Builds that would start
 * after `deadline` (in sl_seconds(); INFINITY for none) stay SL_UNBUILT. */
bool sl_build(sl_variant *const *variants, size_t count, double deadline, GError **error);

/* Whether sl_build would have to run a compiler for it. */
bool sl_needs_compiling(const sl_variant *variant);

bool sl_has_compiler(const char *cc);

/* Builds variants of our kernels for another machine with `cross_cc`, such as
 * aarch64-linux-gnu-gcc. There, sl_build finds them once `folder` is sl_helper_path("prebuilt"). */
bool sl_prebuild(sl_variant *const *variants, size_t count, const char *cross_cc,
                 const char *folder, GError **error);

#endif
