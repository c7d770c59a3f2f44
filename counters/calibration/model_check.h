/* Checks the core model against searches that are timed here and now. */
#ifndef SL_COUNTERS_CALIBRATION_MODEL_CHECK_H
#define SL_COUNTERS_CALIBRATION_MODEL_CHECK_H

#include "counters/machine/machine.h"
#include "counters/simulator/simulator.h"

/* This machine's caches and `core`, as `traced` simulates them by default. */
sl_simulator_setup sl_simulator_setup_for(const sl_machine_facts *machine, const sl_core *core);

/* Sets core->check. It waits until `deadline` (in sl_seconds) for the core to be alone, and sets
 * core->shared if that was in vain. */
void sl_check_model(const sl_machine_facts *machine, double deadline, sl_core *core);

#endif
