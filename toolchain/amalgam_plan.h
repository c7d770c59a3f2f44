/* From a tuning to what an export holds: its ways to search, and a table for each CPU and mode. */
#ifndef SL_AMALGAM_PLAN_H
#define SL_AMALGAM_PLAN_H

#include "toolchain/variant.h"

/* The instruction sets among which the front chooses. */
enum { SL_LEVELS = 5 };
extern const char *const sl_levels[SL_LEVELS];

extern const char *const sl_tuning_modes[2]; /* by sl_mode */

/* What a variant declares. */
typedef struct {
    size_t min_length, max_length; /* SL_NONE: no maximum */
    size_t table_bytes;            /* for the shortest pattern */
    bool tables_grow;
    sl_worst_case worst_case;
    bool exact; /* else these are a guess from its default variant, since it is not built */
} sl_facts;

sl_facts sl_variant_facts(const sl_variant *variant);

/* A variant on one instruction set. */
typedef struct {
    sl_variant *variant;
    const char *isa; /* interned; NULL without that axis */
    char *label;     /* its spec, with a bare name and no isa */
    char *name;      /* what replaces k_ */
    sl_facts facts;
    bool in_mode[2], at_level[SL_LEVELS];
} sl_way;

typedef struct {
    size_t length, text, letters; /* the greatest admitted; SL_NONE for any */
} sl_bounds;

typedef struct {
    sl_bounds max;
    sl_way *way;
    bool tuned;
} sl_row;

typedef struct {
    GPtrArray *ways;              /* of sl_way; a table may use none of some */
    GArray *tables[SL_LEVELS][2]; /* of sl_row, by level and mode */
    const sl_way *linear;         /* Two-Way */
} sl_plan;

sl_plan *sl_plan_new(const json_t *tuning, GError **error);
void sl_plan_free(sl_plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_plan, sl_plan_free)

#endif
