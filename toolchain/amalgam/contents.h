/* From a tuning to what an export holds: its strategies, and a table for each CPU and mode. */
#ifndef SL_TOOLCHAIN_AMALGAM_CONTENTS_H
#define SL_TOOLCHAIN_AMALGAM_CONTENTS_H

#include "toolchain/amalgam/exportable.h"
#include "toolchain/catalog/isa.h"

extern const char *const sl_tuning_modes[2]; /* by sl_mode */

/* A variant on one instruction set. */
typedef struct {
    sl_variant *variant;
    const char *isa; /* interned; NULL without that axis */
    char *label;     /* its spec, with a bare name and no isa */
    char *name;      /* what replaces k_ */
    sl_facts facts;
    bool in_mode[2], at_level[SL_MOST_ISAS];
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
    GPtrArray *strategies;           /* of sl_strategy; a table may use none of some */
    GArray *tables[SL_MOST_ISAS][2]; /* of sl_dispatch_row, by level and mode */
    const sl_strategy *linear;       /* Two-Way */
} sl_contents;

sl_contents *sl_contents_new(const json_t *tuning, GError **error);
void sl_contents_free(sl_contents *contents);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_contents, sl_contents_free)

#endif
