/* The sources that read a PMU. */
#ifndef SL_COUNTERS_HARDWARE_SOURCE_H
#define SL_COUNTERS_HARDWARE_SOURCE_H

#include "counters/source.h"

extern const sl_counter_source sl_papi_source, sl_perf_source, sl_likwid_source;

#endif
