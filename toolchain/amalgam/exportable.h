/* Whether tuned.c can hold a variant. */
#ifndef SL_TOOLCHAIN_AMALGAM_EXPORTABLE_H
#define SL_TOOLCHAIN_AMALGAM_EXPORTABLE_H

#include "toolchain/catalog/variant.h"

#define SL_EXPORT_TABLE_KIB 64 /* SL_MAX_TABLE_BYTES of library/choice.h */

/* What a variant declares. */
typedef struct {
    size_t min_length, max_length; /* SL_NONE: no maximum */
    size_t table_bytes;            /* for the shortest pattern */
    bool tables_grow;
    sl_worst_case worst_case;
    uint8_t letter_case;
    bool terminated, has_near_step;
    bool exact; /* else these are a guess from its default variant, since it is not built */
} sl_facts;

sl_facts sl_variant_facts(const sl_variant *variant);

/* NULL if tuned.c can hold the variant; else why not. */
const char *sl_why_not_exportable(const sl_variant *variant);

#endif
