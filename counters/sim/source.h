/* The `sim` source: callgrind. */
#ifndef SL_COUNTERS_SIM_SOURCE_H
#define SL_COUNTERS_SIM_SOURCE_H

#include "counters/source.h"

extern const sl_counter_source sl_sim_source;

#endif
