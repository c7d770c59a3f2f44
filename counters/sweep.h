/* The simulated settings that a request's flags ask for: every combination of their values. */
#ifndef SL_COUNTERS_SWEEP_H
#define SL_COUNTERS_SWEEP_H

#include "counters/source.h"

enum { SL_MOST_SETTINGS = 1024 };

/* Of sl_simulation_request, with interned strings; at least one. The last flag varies fastest. */
GArray *sl_sweep_of(const sl_counter_request *request, GError **error);

#endif
