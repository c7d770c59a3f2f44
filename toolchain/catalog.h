/* The kernels that can be raced: ours, the installed peers, and the user's own files. */
#ifndef SL_CATALOG_H
#define SL_CATALOG_H

#include "kernels/interface.h"
#include "system/error.h"
#include "system/json.h"

typedef enum {
    SL_ORIGIN_SKIPLOOP, /* a file of the kernels folder */
    SL_ORIGIN_OWN,      /* the user's file, in our convention */
    SL_ORIGIN_PEER,     /* outside code from a package: a shared object with sl_entry */
    SL_ORIGIN_MEMMEM,   /* a .c or .so with a function shaped like memmem */
    SL_ORIGIN_SMART,    /* a file in the form of the SMART tool */
    SL_ORIGIN_TUNED,    /* an exported tuned.c */
} sl_origin;

#define SL_NO_DEFAULT "?" /* the user must choose */

typedef struct {
    char *name;
    GStrv values;              /* as declared, ranges expanded, without repeats */
    const char *default_value; /* the first; for isa, the best that this CPU runs */
} sl_axis;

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
} sl_source;

/* Of sl_source: our kernels that this CPU can run, then the installed peers. */
const GPtrArray *sl_catalog(void);

bool sl_is_kernel_path(const char *name_or_path);

/* By name or path. An unknown name suggests the nearest. */
const sl_source *sl_catalog_find(const char *name_or_path, GError **error);

/* NULL if it has none of that name. */
const sl_axis *sl_source_axis(const sl_source *source, const char *name);

/* A value of an axis as JSON: a number if it is one. */
json_t *sl_axis_value(const char *value);

/* Whether it is machine code already, which no compiler flag changes. */
bool sl_source_is_binary(const sl_source *source);

const char *sl_origin_name(sl_origin origin);

/* Whether this CPU runs a value of the isa axis. */
bool sl_cpu_runs(const char *isa);

#endif
