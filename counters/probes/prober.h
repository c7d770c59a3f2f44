/* Runs probes in the helper skiploop-probe, since a counter library may exit, crash or need its
 * environment set before it loads. */
#ifndef SL_COUNTERS_PROBES_PROBER_H
#define SL_COUNTERS_PROBES_PROBER_H

#include "counters/source.h"

/* `probes` is [{"kind" (an sl_probe_kind), "steps", "lines"?, "stride"?}, or
 * {"search": its index in searches.h}].
 * Returns the counts of each. */
json_t *sl_prober_count(const sl_counter_source *source, const json_t *counters, int cpu,
                        const json_t *probes, GError **error);

/* Whether it counts the instructions of a fixed loop to within 1%. */
bool sl_prober_counts_a_loop(const sl_counter_source *source, const json_t *counters, int cpu,
                             GError **error);

/* Self-tests the events of a hardware source: see sl_schedule_events. */
json_t *sl_prober_schedule(const sl_counter_source *source, const json_t *counters, int cpu,
                           GError **error);

#endif
