#include "counters/calibration/probing_private.h"

#include "counters/machine/stopwatch.h"
#include "system/process.h"

#include <math.h>

enum { TRIES = 7 };

double sl_probe_cycles(sl_probing *probing, void (*run)(void *context), void *context) {
    sl_tries tries = {0};
    for (size_t made = 0;
         made < TRIES || (tries.alone_count < TRIES && sl_seconds() < probing->deadline); made++) {
        if (made % TRIES == 0) {
            sl_lift_throttle(&probing->throttle);
            run(context);
        }
        sl_try_timing(&tries, probing->full_width, run, context);
    }
    const sl_timed_cycles cycles = sl_summarise_tries(&tries);
    probing->shared += cycles.shared;
    return cycles.value;
}

sl_parameter sl_measured(double value) {
    return (sl_parameter){round(1000 * MAX(value, 0)) / 1000, SL_PARAMETER_MEASURED};
}

sl_parameter sl_measured_whole(double value) {
    return sl_measured(round(value));
}
