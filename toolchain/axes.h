/* The notation of axes: in a kernel's declaration, in flags, and after a kernel's name. */
#ifndef SL_AXES_H
#define SL_AXES_H

#include "toolchain/variant.h"

/* An empty array that owns its sl_axis. */
GPtrArray *sl_axes_new(void);

/* Adds "name=a,b,1-4", and fails if the name is there. `where` begins an error's message. */
bool sl_axes_add(GPtrArray *axes, const char *setting, const char *where, GError **error);

/* From a kernel's declaration: settings with spaces between them. NULL declares none. */
GPtrArray *sl_axes_declared(const char *declaration, const char *where, GError **error);

/* Splits "kernel:a=1,2,b=x" into the kernel, which it returns, and settings, added to `axes`. */
char *sl_split_spec(const char *spec, GPtrArray *axes, GError **error);

/* NULL if there is none of that name. */
const sl_axis *sl_axes_find(const GPtrArray *axes, const char *name);

/* "a,b,1-4" as a list, without repeats. */
GStrv sl_expand_values(const char *text, const char *where, GError **error);

/* Fails unless the source declares the axis with that value. */
bool sl_check_axis(const sl_source *source, const char *axis, const char *value, GError **error);

/* Sets a value that may be undeclared; sl_build then refuses the variant. */
void sl_put_axis(sl_variant *variant, const char *axis, const char *value);

/* Adds the -D flags that give a kernel its axis values, as toolchain/cmake/Kernels.cmake does. */
void sl_add_axis_macros(GStrvBuilder *flags, const sl_variant *variant);

#endif
