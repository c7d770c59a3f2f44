/* One simulated machine: the values of the flags that a run may vary without timing anything again.
 */
#ifndef SL_COUNTERS_SETTING_H
#define SL_COUNTERS_SETTING_H

#include "counters/sim/geometry.h"

/* Its strings are interned. What its source does not simulate is 0 or NULL. */
typedef struct {
    const char *source; /* NULL if nothing was simulated */
    sl_geometry l1, l2, ll;
    bool prefetch;
    uint64_t tlb_entries, page_bytes;
    const char *core;                    /* the modelled core's name */
    const char *core_file, *core_digest; /* of one that was given, and not measured */
    bool what_if;                        /* flags describe it, so it need not be a real machine */
    const char *key;                     /* its identity: equal settings have one pointer */
} sl_simulated_setting;

/* From one source's counters, as sl_counters_choose gives them or as a row records them. */
sl_simulated_setting sl_setting_of(const json_t *counters);

enum {
    SL_VARIES_L1 = 1 << 0,
    SL_VARIES_L2 = 1 << 1,
    SL_VARIES_LL = 1 << 2,
    SL_VARIES_PREFETCH = 1 << 3,
    SL_VARIES_TLB = 1 << 4,
    SL_VARIES_PAGE_SIZE = 1 << 5,
    SL_VARIES_CORE = 1 << 6,
    SL_VARIES_ALL = (1 << 7) - 1,
};

/* Those of the bits above in which they differ. */
unsigned sl_settings_differ(const sl_simulated_setting *left, const sl_simulated_setting *right);

/* Its values of the factors in `varied`: "L1 32 KiB, 8 ways, 64 B lines; prefetch off". */
char *sl_setting_text(const sl_simulated_setting *setting, unsigned varied);

#endif
