/* The `traced` source: the timed code, run by the tracer through the simulator. */
#ifndef SL_COUNTERS_TRACED_SOURCE_H
#define SL_COUNTERS_TRACED_SOURCE_H

#include "counters/source.h"

extern const sl_counter_source sl_traced_source;

/* The counters of one setting, without a self-test. `machine` is as sl_machine_describe gives it.
 */
json_t *sl_traced_setting(const sl_simulation_request *asked, const json_t *machine, int cpu,
                          GError **error);

#endif
