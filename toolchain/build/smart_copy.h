/* Makes a SMART file use our headers in place of SMART's. No flag can do that, since a compiler
 * looks for a quoted header beside the file first. */
#ifndef SL_TOOLCHAIN_BUILD_SMART_COPY_H
#define SL_TOOLCHAIN_BUILD_SMART_COPY_H

#include "system/error.h"

/* Copies the file and those that it includes into `scratch`, with their includes redirected, and
 * adds the originals' paths to `inputs`. Returns the path of the copy. */
char *sl_copy_smart_file(const char *path, const char *scratch, GPtrArray *inputs, GError **error);

#endif
