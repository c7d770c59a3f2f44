/* Finds the invalid combinations among many variants of one of our kernels. A compiler takes
 * longer to start than to read a kernel, so one preprocessor run reads it for all of them. */
#ifndef SL_TOOLCHAIN_BUILD_REFUSALS_H
#define SL_TOOLCHAIN_BUILD_REFUSALS_H

#include "toolchain/catalog/variant.h"

/* Sets SL_REFUSED where the kernel says so. The variants differ in their axis values alone.
 * If it fails, it leaves them all to the compiler. */
void sl_find_refusals(sl_variant *const *variants, size_t count, const char *scratch);

#endif
