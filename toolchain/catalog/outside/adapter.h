/* How code that is not written as a kernel becomes one: a file of toolchain/adapters, and the
 * macros that fit it to that code. */
#ifndef SL_TOOLCHAIN_OUTSIDE_ADAPTER_H
#define SL_TOOLCHAIN_OUTSIDE_ADAPTER_H

#include "toolchain/catalog/variant.h"

/* The call that the variant's axis chooses; NULL if its file offers none, or not that one. */
const sl_outside_call *sl_variant_call(const sl_variant *variant);

/* Has a file of several functions use one that ignores case, unless the user has chosen. */
void sl_prefer_caseless_call(sl_variant *variant);

/* Adds the -D flags, and returns the adapter's file name. */
const char *sl_add_adapter_macros(GStrvBuilder *flags, const sl_variant *variant);

#endif
