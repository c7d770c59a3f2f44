/* What -k selects. */
#ifndef SL_TOOLCHAIN_CATALOG_SELECTION_H
#define SL_TOOLCHAIN_CATALOG_SELECTION_H

#include "toolchain/catalog/catalog.h"

typedef struct {
    const sl_kernel_source *source;
    GPtrArray *settings; /* of sl_axis: the values given after its name */
    bool named;          /* by its own name or path, not as one of many */
} sl_selected;

/* Of sl_selected. No selectors select the whole catalog. */
GArray *sl_select(char *const *selectors, GError **error);

/* Fails if the axis of a flag such as --unroll, or one of its values, suits no kernel. */
bool sl_check_axis_flag(const GArray *selection, const sl_axis *flag, GError **error);

#endif
