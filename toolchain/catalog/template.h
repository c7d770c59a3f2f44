/* The file that `skiploop new` writes. */
#ifndef SL_TOOLCHAIN_CATALOG_TEMPLATE_H
#define SL_TOOLCHAIN_CATALOG_TEMPLATE_H

#include "system/error.h"

/* Writes a working kernel to `path`, which must not exist yet. Returns the kernel's name. */
char *sl_write_new_kernel(const char *path, GError **error);

#endif
