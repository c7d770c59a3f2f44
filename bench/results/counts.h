/* A cell's figures, each with its source, or absent with the reason. */
#ifndef SL_RESULTS_COUNTS_H
#define SL_RESULTS_COUNTS_H

#include "system/error.h"
#include "system/json.h"

/* Its strings are interned once it is in a list. */
typedef struct {
    const char *metric;
    double value, low, high; /* NaN where not known; an exact count has all three alike */
    const char *source;
    const char *event, *note; /* or NULL */
    const char *reason;       /* why it has no value */
    json_t *more;             /* whatever else its source said of it, or NULL */
} sl_metric;

sl_metric sl_exact_count(const char *metric, double value, const char *source);
sl_metric sl_absent_count(const char *metric, const char *reason);

/* A list is a GArray of sl_metric, one for each metric, in the order that they came. */
GArray *sl_counts_new(void);

/* Adds a copy, in place of any of that metric. */
void sl_counts_put(GArray *counts, sl_metric count);

/* Puts each of `more`; without `replace`, only those that `counts` lacks. */
void sl_counts_merge(GArray *counts, const GArray *more, bool replace);

/* NULL if it has none. */
const sl_metric *sl_counts_find(const GArray *counts, const char *metric);

/* NaN if it is absent. */
double sl_counts_value(const GArray *counts, const char *metric);

/* By metric: {"value", "low", "high", "source", "kind", "event"?, "note"?} or {"value": null,
 * "reason"}. */
GArray *sl_counts_from_json(const json_t *json);
json_t *sl_counts_json(const GArray *counts);

#endif
