/* Turns the recorder's log into a recording. */
#ifndef SL_BENCH_RECORD_COLLECT_H
#define SL_BENCH_RECORD_COLLECT_H

#include "bench/calls/calls.h"
#include "bench/preload/call_log.h"

/* The sample is thinned until the file would take at most `room` bytes, if its needles alone do.
 * Sets *calls to all that were counted. The run's times are left for the caller. */
sl_recording *sl_collect(sl_call_log *log, const char *program, uint64_t room, uint64_t *calls);

#endif
