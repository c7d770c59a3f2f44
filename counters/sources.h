/* The table of counter sources, and the choice among them. */
#ifndef SL_COUNTERS_SOURCES_H
#define SL_COUNTERS_SOURCES_H

#include "counters/source.h"

/* In the order that `auto` tries them. Ends in NULL. */
extern const sl_counter_source *const sl_counter_sources[];

/* NULL if there is none of that name. */
const sl_counter_source *sl_counter_source_named(const char *name);

/* The source of what sl_counters_choose returned. */
const sl_counter_source *sl_counter_source_of(const json_t *counters);

/* The source that a request names, or that its flags choose; of a list, the one that counts most
 * nearly what was timed. NULL leaves it to `auto`. */
const sl_counter_source *sl_counter_source_asked(const sl_counter_request *request);

/* Self-tests the source on `cpu` and returns {"source": its name, ...}: all that a worker needs to
 * count with it. `auto` says in one line which it took; a named source that cannot work fails,
 * and one that works says nothing. The other sources of a list are under "also".
 * The counters describe the first simulated setting, and SL_OTHER_SETTINGS has any others.
 * A caller may add:
 *   "locality": true   to `model`, for lines touched, reuse distances and a miss-ratio curve
 *   "name": NAME       to keep these counts apart from a cell's own, in its details[NAME] */
json_t *sl_counters_choose(const sl_counter_request *request, int cpu, GError **error);

/* The same, with an error that does not name the flag. */
json_t *sl_counters_test(const sl_counter_request *request, int cpu, GError **error);

/* Each source's part of those counters in turn, from 0; NULL after the last. */
const json_t *sl_counters_at(const json_t *counters, size_t index);

/* What a row records of one such part: all but its "per_run", which the run records once, and its
 * other settings. */
json_t *sl_counters_for_row(const json_t *counters);

/* Every metric that a row has under these counters, time apart, as absent: for `reason` if they
 * count it, and otherwise for why they do not. */
json_t *sl_counters_absent(const json_t *counters, const char *reason);

/* Of a count whose "source" is `source`. Whatever is not in the table was timed, so is measured. */
sl_count_kind sl_count_kind_of(const char *source, const char *metric);

/* "measured", "exact" or "simulated" */
const char *sl_count_kind_name(sl_count_kind kind);

#endif
