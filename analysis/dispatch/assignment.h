/* Picks a variant for each slot of a dispatch table, preferring the simpler table in a tie. */
#ifndef SL_ANALYSIS_DISPATCH_ASSIGNMENT_H
#define SL_ANALYSIS_DISPATCH_ASSIGNMENT_H

#include <stdbool.h>
#include <stddef.h>

#define SL_NO_CHOICE ((size_t)-1)

typedef struct {
    size_t slots, variants;
    /* costs[slot * variants + variant]: its weighted log time over the slot's best, so that all
     * the slots add up to a log of the geometric mean; INFINITY where it cannot run. */
    const double *costs;
    const double *switch_prices; /* for each slot, of differing from the one before, in that unit */
    const bool *exclusive; /* [one * variants + other]: the table must not have both; or NULL */
    size_t most_variants;
} sl_assignment;

/* Fills `choices`, one for each slot. Of equals, the earlier variant is kept. */
void sl_assign_slots(const sl_assignment *problem, size_t *choices);

#endif
