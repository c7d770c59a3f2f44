/* A kernel as the catalogue knows it: its file, its origin and its axes. */
#ifndef SL_TOOLCHAIN_CATALOG_KERNEL_SOURCE_H
#define SL_TOOLCHAIN_CATALOG_KERNEL_SOURCE_H

#include "kernels/interface.h"
#include "toolchain/catalog/axes.h"

typedef enum {
    SL_ORIGIN_SKIPLOOP, /* a file of the kernels folder */
    SL_ORIGIN_OWN,      /* the user's file, in our convention */
    SL_ORIGIN_PEER,     /* outside code from a package: a shared object with sl_entry */
    SL_ORIGIN_MEMMEM,   /* a .c or .so with a function shaped like memmem or strstr */
    SL_ORIGIN_SMART,    /* a file in the form of the SMART tool */
    SL_ORIGIN_TUNED,    /* an exported tuned.c */
} sl_origin;

#define SL_NO_DEFAULT "?" /* the user must choose */

typedef enum { SL_LIKE_MEMMEM, SL_LIKE_STRSTR, SL_LIKE_FINDER } sl_call_shape;

/* One way to search with a file of plain functions. */
typedef struct {
    const char *name;     /* its value on the file's one axis */
    const char *function; /* finds the first match, or makes a finder; NULL if it only counts */
    const char *counter;  /* or NULL */
    const char *finding, *listing, *freeing; /* a finder's other calls; the first two may be NULL */
    sl_call_shape shape;
    bool ignores_case;
    bool shape_guessed; /* from its name, in a shared object */
} sl_outside_call;

/* Entries live as long as the process. */
typedef struct {
    char *name, *family, *reference;
    char *path; /* absolute */
    sl_origin origin;
    GPtrArray *axes;               /* of sl_axis */
    size_t min_length, max_length; /* of the default variant; 0: no maximum */
    sl_worst_case worst_case;
    bool exact_case_only;      /* it is known, before any build, that it cannot ignore case */
    GArray *calls;             /* of sl_outside_call: SL_ORIGIN_MEMMEM and SL_ORIGIN_TUNED */
    const char *caseless_call; /* the one to take for ignoring case; or NULL */
    char *prefix;              /* SL_ORIGIN_TUNED: what its functions' names begin with */
    bool has_timing_calls;     /* SL_ORIGIN_SMART */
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
