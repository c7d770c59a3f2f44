/* From chosen slots to the rows of tuned.c's tables. */
#ifndef SL_DISPATCH_TABLE_H
#define SL_DISPATCH_TABLE_H

#include "analysis/dispatch/slots.h"

/* Narrows down where two neighbours' choices change places: `shorter`'s is better at length *low,
 * and `longer`'s at *high. */
typedef struct {
    bool (*narrow)(void *context, const sl_slot *shorter, const sl_slot *longer, uint64_t *low,
                   uint64_t *high, GError **error);
    void *context;
} sl_switch_finder;

/* The "choices" of sl_amalgamate. A switch lies midway between the nearest lengths that were
 * measured. `finder` may be NULL, and then this cannot fail. */
json_t *sl_choices_json(const GArray *slots, const sl_switch_finder *finder, GError **error);

uint64_t sl_switch_length(uint64_t low, uint64_t high);

#endif
