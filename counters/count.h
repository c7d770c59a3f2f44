/* One count, in the form that results keep: with its source, or absent with the reason. */
#ifndef SL_COUNTERS_COUNT_H
#define SL_COUNTERS_COUNT_H

#include "system/json.h"

/* Each sets counts[metric]. `event` may be NULL. */
void sl_count_between(json_t *counts, const char *metric, double value, double low, double high,
                      const char *source, const char *event);
void sl_count_exact(json_t *counts, const char *metric, double value, const char *source,
                    const char *event);
void sl_count_absent(json_t *counts, const char *metric, const char *reason);
/* `metrics` is names separated by spaces. */
void sl_count_all_absent(json_t *counts, const char *metrics, const char *reason);

/* Each adds to a count that is set. The first takes `value`; the second joins any earlier note. */
void sl_count_add(json_t *counts, const char *metric, const char *key, json_t *value);
void sl_count_note(json_t *counts, const char *metric, const char *note);

/* NaN if it is absent. */
double sl_count_value(const json_t *counts, const char *metric);

#endif
