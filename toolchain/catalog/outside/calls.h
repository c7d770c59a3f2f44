/* The search functions that a user's file offers, which become the values of its one axis. */
#ifndef SL_TOOLCHAIN_OUTSIDE_CALLS_H
#define SL_TOOLCHAIN_OUTSIDE_CALLS_H

#include "toolchain/catalog/kernel_source.h"

/* `code` is C without comments. Each sets the source's origin, calls and axes. */

/* False, setting nothing, unless it is an exported tuned.c. `stamped`: its heading says so. */
bool sl_read_tuned_calls(sl_kernel_source *source, const char *code, bool stamped);

bool sl_read_defined_calls(sl_kernel_source *source, const char *code, GError **error);

/* A shared object tells only its functions' names. */
bool sl_read_exported_calls(sl_kernel_source *source, char *const *functions, GError **error);

#endif
