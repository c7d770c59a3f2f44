/* How an explanation scales the totals of a workload, and words its figures. */
#ifndef SL_EXPLAIN_UNITS_H
#define SL_EXPLAIN_UNITS_H

#include "bench/results/workload_info.h"

/* A total over the workload, for each `per_bytes` bytes searched; or for each pattern where a
 * search stops at its first match, so that how much it read is not known; or for each call, of
 * lines or of a recorded program. */
double sl_rate(const sl_workload_info *workload, double total, double per_bytes);

/* "a byte", "a KiB", "a pattern" or "a call", to go with that. */
const char *sl_rate_unit(const sl_workload_info *workload, double per_bytes);

/* Two figures or more, and never an exponent for a large number. It lives as long as the process.
 */
const char *sl_rounded(double value);

#endif
