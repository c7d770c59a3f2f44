/* From kernel selections and matrix flags to variants. */
#ifndef SL_TOOLCHAIN_CATALOG_MATRIX_H
#define SL_TOOLCHAIN_CATALOG_MATRIX_H

#include "toolchain/catalog/variant.h"

/* As typed; NULL where not given. */
typedef struct {
    char **kernels; /* KERNEL, glob, family:NAME, or a folder; none selects the whole catalog */
    char *cc, *opt, *march, *cflags;
    char *unroll, *table;
    char **axes;     /* NAME=VALUES */
    int ignore_case; /* a file of several functions then offers one that does */
} sl_matrix_request;

#define SL_MOST_VARIANTS 10000 /* in one cross product */

/* The unbuilt cross product, as sl_variant owned by the array. */
GPtrArray *sl_matrix_expand(const sl_matrix_request *request, GError **error);

#endif
