/* The `traced` source: the timed code, run by the tracer through the simulator. */
#ifndef SL_COUNTERS_TRACED_SOURCE_H
#define SL_COUNTERS_TRACED_SOURCE_H

#include "counters/source.h"

extern const sl_counter_source sl_traced_source;

#endif
