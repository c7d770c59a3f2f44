/* Finds out which hardware events really count, and which of them fit together. */
#ifndef SL_COUNTERS_HARDWARE_PASSES_H
#define SL_COUNTERS_HARDWARE_PASSES_H

#include "system/error.h"
#include "system/json.h"

/* Tests each event on a probe, alone and in its pass, since some are accepted and always read zero.
 * Runs on `cpu`. `asked` is an sl_event_schedule with no passes yet, and the result is the whole
 * one. Fails if cycles do not count. */
json_t *sl_schedule_events(const json_t *asked, int cpu, GError **error);

#endif
