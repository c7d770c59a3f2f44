/* Fixed loops that read the machine's state beside the rivals: the fields of sl_round. */
#ifndef SL_BENCH_WORKER_TIMING_GAUGES_H
#define SL_BENCH_WORKER_TIMING_GAUGES_H

#include "bench/worker/fixture.h"

/* {"latency_ns", "throughput_ns", "floor_ns", "load_ns"}; the last only with warm caches. */
json_t *sl_read_gauges(sl_fixture *fixture);

#endif
