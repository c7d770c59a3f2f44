/* Tells from its contents what kind of search a user's file holds. */
#ifndef SL_TOOLCHAIN_OUTSIDE_FORMS_H
#define SL_TOOLCHAIN_OUTSIDE_FORMS_H

#include "toolchain/catalog/kernel_source.h"

/* `path` is absolute. Nothing is compiled or run. */
sl_kernel_source *sl_outside_read(const char *path, GError **error);

#endif
