/* The notation of axes: in a kernel's declaration, in flags, and after a kernel's name. */
#ifndef SL_TOOLCHAIN_CATALOG_AXES_H
#define SL_TOOLCHAIN_CATALOG_AXES_H

#include "system/error.h"
#include "system/json.h"

typedef struct {
    char *name;
    GStrv values;              /* as declared, ranges expanded, without repeats */
    const char *default_value; /* the first; for isa, the best that this CPU runs */
} sl_axis;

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

/* A value of an axis as JSON: a number if it is one. */
json_t *sl_axis_value(const char *value);

#endif
