/* From texts and workload flags to workloads. */
#ifndef SL_BENCH_WORKLOAD_REQUEST_H
#define SL_BENCH_WORKLOAD_REQUEST_H

#include "bench/workload/settings.h"

/* One for each text, text size and pattern length, or each recorded needle, at each level of the
 * machine's state; as sl_workload owned by the array. */
GPtrArray *sl_workloads_make(const sl_workload_request *request, GError **error);

#endif
