/* Finds out which hardware events really count, and which of them fit together. */
#ifndef SL_COUNTERS_HARDWARE_PASSES_H
#define SL_COUNTERS_HARDWARE_PASSES_H

#include "system/error.h"
#include "system/json.h"

/* Tests each event alone on a probe, since some are accepted and always read zero. Runs on `cpu`.
 *
 * `asked` is {"source", "vendor", "events": [name], "group"?, "forced_pmu"?}. The result is that,
 * with "passes": [[{"metric", "event", "unproven"?}]] and "absent": {metric: reason}.
 * An unproven event is one of the user's, which no probe moved. Fails if cycles do not count. */
json_t *sl_schedule_events(const json_t *asked, int cpu, GError **error);

#endif
