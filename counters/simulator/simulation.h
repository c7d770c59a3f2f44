/* Traces a piece of work in this process, through the simulator. */
#ifndef SL_COUNTERS_SIMULATOR_SIMULATION_H
#define SL_COUNTERS_SIMULATOR_SIMULATION_H

#include "counters/simulator/simulator.h"
#include "counters/work.h"

/* Counts the first set, after a warm-up. The work first runs untraced, which binds its symbols and
 * gives the answer that the traced run must repeat. Fails where it does not, or where the tracer
 * cannot follow the code. */
bool sl_simulate(const sl_simulator_setup *setup, const sl_work *work, sl_simulated_counts *counts,
                 GError **error);

/* Simulators that all read one stream. */
typedef struct {
    const sl_simulator_setup *setups;
    size_t count;
    /* Each may be NULL, and sees through the first simulator: all that is counted; and the first
     * piece, which is run once more for it afterwards. */
    const sl_observer *observer, *first_piece_observer;
} sl_simulation;

/* Likewise, with counts for each. They are what each would give alone. */
bool sl_simulate_all(const sl_simulation *simulation, const sl_work *work,
                     sl_simulated_counts *counts, GError **error);

#endif
