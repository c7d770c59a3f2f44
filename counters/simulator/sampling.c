#include "counters/simulator/sampling.h"

#include <glib.h>

const sl_sampling_plan sl_usual_sampling = {
    .whole = 6000000, .window = 30000, .training = 30000, .least_gap = 240000, .most_gap = 4000000};

sl_sampling sl_sampling_begin(sl_sampling_plan plan) {
    return (sl_sampling){.plan = plan,
                         .phase = SL_MODELLING,
                         .phase_end = plan.window ? MAX(plan.whole, 1) : UINT64_MAX};
}

void sl_sampling_expect(sl_sampling *sampling, uint64_t instructions) {
    enum { SURELY_LONG = 10, WINDOWS = 120 };
    sl_sampling_plan plan = sampling->plan;
    if (plan.whole == 0 || instructions < SURELY_LONG * plan.whole)
        return;
    plan.whole = 0;
    plan.least_gap = plan.most_gap = CLAMP(instructions / WINDOWS, plan.least_gap, plan.most_gap);
    *sampling = sl_sampling_begin(plan);
}

static uint64_t gap(const sl_sampling *sampling) {
    const sl_sampling_plan *plan = &sampling->plan;
    const uint64_t grown = plan->least_gap * (sampling->seen / MAX(plan->whole, 1));
    return CLAMP(grown, plan->least_gap, plan->most_gap);
}

void sl_sampling_advance(sl_sampling *sampling, uint64_t instructions) {
    sampling->seen += instructions;
    if (sampling->phase == SL_MODELLING)
        sampling->modelled += instructions;
    if (sampling->seen < sampling->phase_end)
        return;
    uint64_t length = sampling->plan.window;
    if (sampling->phase == SL_MODELLING && sampling->windows > 0) {
        sampling->phase = SL_SKIPPING;
        length = gap(sampling);
    } else if (sampling->phase == SL_SKIPPING) {
        sampling->phase = SL_TRAINING;
        length = sampling->plan.training;
    } else {
        sampling->phase = SL_MODELLING;
        sampling->windows++;
    }
    sampling->phase_end = sampling->seen + length;
}
