/* The table and the sentences of an explanation. */
#ifndef SL_ANALYSIS_EXPLAIN_REASONS_H
#define SL_ANALYSIS_EXPLAIN_REASONS_H

#include "analysis/stats/statistics.h"
#include "system/json.h"

/* From two rows of one workload, and the time of the second over that of the first:
 * {"workload", "variants": [label, label], "winner" (a label or null), "speedup" (of the winner,
 *  or else of the first), "sentences": [text], "notes": [text],
 *  "table": [{"figure", "source", "values": [number or null, likewise]}]} */
json_t *sl_explain_rows(const json_t *first, const json_t *second, sl_estimate ratio);

#endif
