/* The counts of a stream, by instruction. */
#ifndef SL_COUNTERS_TRACED_PROFILE_H
#define SL_COUNTERS_TRACED_PROFILE_H

#include "counters/simulator/observer.h"

typedef enum {
    SL_PROFILE_INSTRUCTIONS,
    SL_PROFILE_LOADS,
    SL_PROFILE_STORES,
    SL_PROFILE_BRANCHES,
    SL_PROFILE_L1_MISSES,
    SL_PROFILE_DEMAND_MISSES,
    SL_PROFILE_L2_MISSES,
    SL_PROFILE_LL_MISSES,
    SL_PROFILE_TLB_MISSES,
    SL_PROFILE_PAGE_WALKS,
    SL_PROFILE_BRANCH_MISSES,
    SL_PROFILE_CYCLES,
    SL_PROFILE_METRICS,
} sl_profile_metric;

/* As rows name them. */
extern const char *const sl_profile_metric_names[SL_PROFILE_METRICS];

typedef struct {
    uint64_t address;
    uint64_t counts[SL_PROFILE_METRICS];
} sl_profile_entry;

typedef struct sl_profile sl_profile;

sl_profile *sl_profile_new(void);
void sl_profile_free(sl_profile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_profile, sl_profile_free)

/* It must see a stream that is not sampled, and lasts as long as the profile. */
const sl_observer *sl_profile_observer(sl_profile *profile);

/* Of sl_profile_entry, by address. Their cycles are rounded so that they add up to `cycles`, the
 * stream's total. Fails if there were too many instructions to tell apart. */
GArray *sl_profile_entries(const sl_profile *profile, uint64_t cycles, GError **error);

#endif
