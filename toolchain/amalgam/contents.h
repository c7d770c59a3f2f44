/* From a tuning to what an export holds: its strategies, and a table for each CPU and use. */
#ifndef SL_TOOLCHAIN_AMALGAM_CONTENTS_H
#define SL_TOOLCHAIN_AMALGAM_CONTENTS_H

#include "toolchain/amalgam/choices.h"
#include "toolchain/amalgam/exportable.h"
#include "toolchain/amalgam/plan.h"

/* No build has two of SSE2, NEON and plain C, so one copy of a kernel serves all three. */
#define SL_BASE_SECTION "base"

/* A variant on one instruction set, that heeds case or ignores it. */
typedef struct {
    sl_variant *variant;
    const char *section; /* interned: its instruction set, SL_BASE_SECTION, or NULL for any CPU */
    char *label;         /* its spec, with a bare name and no isa */
    char *name;          /* what replaces k_ in its own code */
    char shared_name[2]; /* and in the headers that its section shares */
    GHashTable *names;   /* once it is pasted: what each name of its source has become */
    sl_facts facts;
    bool is_fall_back; /* Two-Way alone, for CPUs that lack a restricted file's instruction set */
    bool caseless, for_strings, in_use[SL_USES], at_level[SL_MOST_ISAS];
} sl_strategy;

typedef struct {
    sl_bounds max;
    sl_strategy *strategy;
    bool tuned;
    bool unwanted; /* while the table is made: its kernel is to be left out */
} sl_dispatch_row;

/* What one kind of CPU runs. */
typedef struct {
    /* By whether case is ignored. Of sl_dispatch_row; empty if no call needs it. */
    GArray *tables[2][SL_USES];
    const sl_strategy *for_strings[2];
} sl_level;

typedef struct {
    sl_call_set calls;             /* that the file serves itself, for some patterns at least */
    GPtrArray *strategies;         /* of sl_strategy */
    sl_level levels[SL_MOST_ISAS]; /* by place in sl_isas */
    bool has_level[SL_MOST_ISAS];
    sl_level fall_back; /* of a file that is restricted to one instruction set */
    bool has_fall_back;
    size_t built_in_kernels; /* how many the library's choices have */
    GPtrArray *left_out;     /* the names of those that `most_built_in` kept out of a table */
} sl_contents;

/* Beside the tuned kernels, it has at most `most_built_in` of the library's, the most general
 * first; and whatever that number is, one that takes the searches which no other does. In a file
 * for every instruction set, that limits only the base section. */
sl_contents *sl_contents_new(const sl_export_plan *plan, size_t most_built_in, GError **error);
void sl_contents_free(sl_contents *contents);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_contents, sl_contents_free)

#endif
