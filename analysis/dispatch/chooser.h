/* Chooses what tuned.c holds: for the tuner, for `export` and for the report on many machines. */
#ifndef SL_DISPATCH_CHOOSER_H
#define SL_DISPATCH_CHOOSER_H

#include "analysis/dispatch/slots.h"

#define SL_USUAL_EXPORTED                                                                          \
    5 /* variants for one call; each costs tuned.c about a second to compile */

typedef struct {
    size_t most_variants;
    /* Whether tuned.c can hold the variant of a timed row. NULL asks the catalogue. */
    bool (*can_hold)(const void *context, const sl_case *where, const sl_row *row);
    const void *context;
} sl_choice_rules;

/* The usual `can_hold`. Its context is the widest sl_isa that a variant may have, or NULL. */
bool sl_catalogue_holds(const void *isa, const sl_case *where, const sl_row *row);

/* What a switch by pattern length costs so many searches. A race runs one length at a time. With
 * lengths mixed, the CPU often mispredicts it, which matters where a search takes nanoseconds. */
double sl_switch_ns(size_t searches);

/* Of sl_slot, each with its choice. One machine gets the least weighted geometric mean of times.
 * Several get, in each slot, the least loss for whichever loses most. Times within 2% are equal,
 * and the simpler table then wins. A variant that failed in any case is never chosen, and nor
 * are two variants of one kernel. */
GArray *sl_choose(const GArray *cases, sl_choice_rules rules);

#endif
