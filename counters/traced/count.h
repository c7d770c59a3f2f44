/* Counts one piece of work with `traced`, and names what the simulator found. */
#ifndef SL_COUNTERS_TRACED_COUNT_H
#define SL_COUNTERS_TRACED_COUNT_H

#include "counters/traced/settings.h"

/* Traces the work once for all `count` settings, and returns the counts of the first. Sets
 * details["cycle_split"], details["accesses"] (see picture.h), details[SL_OTHER_SETTINGS] if there
 * are others, and details["tracing"]:
 * {"seconds" (that the trace took, any replay apart), "sampled_share" (of the instructions, that
 * the core model saw), "string_elements", "read_modify_writes"}. */
json_t *sl_traced_count(const sl_traced_settings *settings, size_t count, const sl_work *work,
                        json_t *details, GError **error);

/* The counts under one setting, while `observer` sees the stream. If that takes blocks, nothing is
 * sampled. */
json_t *sl_traced_observe(const sl_traced_settings *settings, const sl_work *work,
                          const sl_observer *observer, GError **error);

#endif
