/* A kernel as the catalogue knows it: its file, its origin and its axes. */
#ifndef SL_TOOLCHAIN_CATALOG_KERNEL_SOURCE_H
#define SL_TOOLCHAIN_CATALOG_KERNEL_SOURCE_H

#include "kernels/interface.h"
#include "toolchain/catalog/axes.h"

typedef enum {
    SL_ORIGIN_SKIPLOOP, /* a file of the kernels folder */
    SL_ORIGIN_OWN,      /* the user's file, in our convention */
    SL_ORIGIN_PEER,     /* outside code from a package: a shared object with sl_entry */
    SL_ORIGIN_MEMMEM,   /* a .c or .so with a function shaped like memmem */
    SL_ORIGIN_SMART,    /* a file in the form of the SMART tool */
    SL_ORIGIN_TUNED,    /* an exported tuned.c */
} sl_origin;

#define SL_NO_DEFAULT "?" /* the user must choose */

/* Entries live as long as the process. */
typedef struct {
    char *name, *family, *reference;
    char *path; /* absolute */
    sl_origin origin;
    GPtrArray *axes;               /* of sl_axis */
    size_t min_length, max_length; /* of the default variant; 0: no maximum */
    sl_worst_case worst_case;
    char *prefix;          /* SL_ORIGIN_TUNED: what its functions' names begin with */
    bool has_timing_calls; /* SL_ORIGIN_SMART */
} sl_kernel_source;

/* NULL if it has none of that name. */
const sl_axis *sl_source_axis(const sl_kernel_source *source, const char *name);

/* Whether it is machine code already, which no compiler flag changes. */
bool sl_source_is_binary(const sl_kernel_source *source);

const char *sl_origin_name(sl_origin origin);

/* Fails unless the source declares the axis with that value. */
bool sl_check_axis(const sl_kernel_source *source, const char *axis, const char *value,
                   GError **error);

#endif
