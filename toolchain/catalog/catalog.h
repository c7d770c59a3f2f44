/* The kernels that can be raced: ours, the installed peers, and the user's own files. */
#ifndef SL_TOOLCHAIN_CATALOG_CATALOG_H
#define SL_TOOLCHAIN_CATALOG_CATALOG_H

#include "toolchain/catalog/kernel_source.h"

/* Of sl_kernel_source: our kernels that this CPU can run, then the installed peers. */
const GPtrArray *sl_catalog(void);

bool sl_is_kernel_path(const char *name_or_path);

/* By name or path. An unknown name suggests the nearest. Finding a file may rename an earlier one
 * that has the same name, so find all of them before naming any. */
const sl_kernel_source *sl_catalog_find(const char *name_or_path, GError **error);

#endif
