/* From variants to code. */
#ifndef SL_TOOLCHAIN_BUILD_BUILD_H
#define SL_TOOLCHAIN_BUILD_BUILD_H

#include "toolchain/catalog/variant.h"

/* Sets each variant's code: a linked module, a cache entry, or a new build, on all cores.
 * A variant that is refused or broken is no error, unless it is `named`. Builds that would start
 * after `deadline` (in sl_seconds(); INFINITY for none) stay SL_UNBUILT. */
bool sl_build(sl_variant *const *variants, size_t count, double deadline, GError **error);

/* Whether sl_build would have to run a compiler for it. */
bool sl_needs_compiling(const sl_variant *variant);

/* Builds variants of our kernels for another machine with `cross_cc`, such as
 * aarch64-linux-gnu-gcc. There, sl_build finds them once `folder` is sl_helper_path("prebuilt"). */
bool sl_prebuild(sl_variant *const *variants, size_t count, const char *cross_cc,
                 const char *folder, GError **error);

#endif
