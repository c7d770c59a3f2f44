/* What `traced` simulates: chosen from the flags and the machine, and sent to a worker as JSON.
 *   {"source", "l1", "l2"?, "ll", "prefetch", "tlb_entries", "page_bytes", "what_if",
 *    "core": {"name", "origin": "measured" or "given", "file"?, "digest"?} or {"reason"},
 *    "replay"?: {"full_width"}, "per_run"?: {"core": its parameters}} */
#ifndef SL_COUNTERS_TRACED_SETTINGS_H
#define SL_COUNTERS_TRACED_SETTINGS_H

#include "counters/core/core.h"
#include "counters/simulator/simulator.h"
#include "counters/source.h"

#define SL_REPLAYED_METRIC "replayed_branch_misses"

typedef struct {
    sl_hierarchy_setup memory;
    bool replay;
    double full_width;   /* of this machine's core, for a replay */
    const char *no_core; /* why there is no `core`, or NULL; it points into the JSON */
    bool what_if;        /* the flags describe a machine that need not be this one */
    sl_core core;
} sl_traced_settings;

json_t *sl_traced_settings_choose(const sl_counter_needs *needs, GError **error);

/* A replay runs on this machine whatever is simulated, so one setting of a sweep has it. */
bool sl_traced_settings_add_replay(json_t *counters, int cpu, GError **error);

bool sl_traced_settings_read(const json_t *counters, sl_traced_settings *settings, GError **error);

/* With the usual sampling. It points into `settings`. */
sl_simulator_setup sl_traced_setup(const sl_traced_settings *settings, const sl_work *work);

#endif
