/* Chooses where counts come from. */
#ifndef SL_COUNTERS_SOURCE_H
#define SL_COUNTERS_SOURCE_H

#include "system/error.h"
#include "system/json.h"

/* As typed; NULL where not given. */
typedef struct {
    char *source; /* auto, papi, perf, likwid, sim, model, clock or estimate */
    char *events, *group;
    char *l1, *ll;
} sl_counter_request;

/* Self-tests the source on `cpu` and returns {"source": its name, ...}: all that a worker needs to
 * count with it. `auto` says in one line which it took; a named source that cannot work fails,
 * and one that works says nothing. A caller may add:
 *   "locality": true   to `model`, for lines touched, reuse distances and a miss-ratio curve
 *   "name": NAME       to keep these counts apart from a cell's own, in its details[NAME] */
json_t *sl_counters_choose(const sl_counter_request *request, int cpu, GError **error);

/* The same, with an error that does not name the flag. */
json_t *sl_counters_test(const sl_counter_request *request, int cpu, GError **error);

extern const char *const sl_counter_sources[]; /* all but auto; ends in NULL */
bool sl_is_hardware(const char *source);

/* Every metric that a row has under these counters, time apart, as absent: for `reason` if they
 * count it, and otherwise for why they do not. */
json_t *sl_counters_absent(const json_t *counters, const char *reason);

#endif
