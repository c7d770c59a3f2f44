/* The rows of a tuning's table, and of the library's, read from their JSON. */
#ifndef SL_TOOLCHAIN_AMALGAM_CHOICES_H
#define SL_TOOLCHAIN_AMALGAM_CHOICES_H

#include "toolchain/amalgam/calls.h"
#include "toolchain/catalog/variant.h"

typedef struct {
    size_t length, text, letters; /* the greatest admitted; SL_NONE for any */
} sl_bounds;

typedef struct {
    bool in_use[SL_USES], caseless;
    sl_bounds max;
    sl_variant *variant;
    json_t *levels; /* to which a built-in choice is limited, or NULL */
} sl_table_choice;

/* Of sl_table_choice, from an array of
 *     {"mode": "count", "first" or "all", "kernel": a spec, "max_length", "max_text",
 * "max_letters"} in which a bound that is absent is open. A search takes the first choice whose
 * bounds and kernel admit it. A choice with "ignore_case": true serves the calls that ignore case.
 * A first match's with "prepared": true serves only finders, and with false only the other calls.
 */
GArray *sl_read_choices(const json_t *array, GError **error);

/* Those of kernels/library/general.json, which live as long as the process. */
const GArray *sl_built_in_choices(GError **error);

#endif
