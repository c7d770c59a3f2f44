/* From a tuning to what an export holds: its strategies, and a table for each CPU and use. */
#ifndef SL_TOOLCHAIN_AMALGAM_CONTENTS_H
#define SL_TOOLCHAIN_AMALGAM_CONTENTS_H

#include "toolchain/amalgam/calls.h"
#include "toolchain/amalgam/exportable.h"
#include "toolchain/catalog/isa.h"

/* A variant on one instruction set, that heeds case or ignores it. */
typedef struct {
    sl_variant *variant;
    const char *isa; /* interned; NULL without that axis */
    char *label;     /* its spec, with a bare name and no isa */
    char *name;      /* what replaces k_ */
    sl_facts facts;
    bool caseless, for_strings, in_use[SL_USES], at_level[SL_MOST_ISAS];
} sl_strategy;

typedef struct {
    size_t length, text, letters; /* the greatest admitted; SL_NONE for any */
} sl_bounds;

typedef struct {
    sl_bounds max;
    sl_strategy *strategy;
    bool tuned;
} sl_dispatch_row;

typedef struct {
    sl_call_set calls;
    GPtrArray *strategies; /* of sl_strategy; a table may use none of some */
    /* By place in sl_isas, and whether case is ignored. Empty, or NULL, if no call needs it. */
    GArray *tables[SL_MOST_ISAS][2][SL_USES]; /* of sl_dispatch_row */
    const sl_strategy *for_strings[SL_MOST_ISAS][2];
} sl_contents;

sl_contents *sl_contents_new(const json_t *tuning, GError **error);
void sl_contents_free(sl_contents *contents);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_contents, sl_contents_free)

#endif
