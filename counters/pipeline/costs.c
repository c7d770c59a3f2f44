#include "counters/pipeline/costs_private.h"

#include "counters/core/contention.h"

static sl_operation shared_port_of(const sl_core *core, sl_operation operation) {
    if (operation == SL_OP_BRANCH)
        return core->branch_uses_integer_port.value > 0 ? SL_OP_INTEGER : SL_OP_NONE;
    return operation > SL_OP_INTEGER && operation < SL_OP_VECTOR ? SL_OP_INTEGER
           : operation > SL_OP_VECTOR                            ? SL_OP_VECTOR
                                                                 : SL_OP_NONE;
}

static sl_operation own_port_of(const sl_core *core, sl_operation operation) {
    const bool shuffles =
        (operation == SL_OP_VECTOR_SHIFT && core->shift_uses_shuffle_port.value > 0) ||
        (operation == SL_OP_VECTOR_PERMUTE && core->permute_uses_shuffle_port.value > 0) ||
        (operation == SL_OP_TO_MASK && core->to_mask_uses_shuffle_port.value > 0);
    return shuffles ? SL_OP_VECTOR_SHUFFLE : operation;
}

static port_turn turn_unless_wide(unsigned port, double interval, double other_limit) {
    return sl_is_own_limit(interval, other_limit) ? (port_turn){port, ticked(interval)}
                                                  : (port_turn){NO_PORT, 0};
}

static operation_costs cost_of_operation(const sl_core *core, sl_operation operation, bool wide) {
    const sl_operation_cost *own = &core->operations[operation];
    const sl_operation shared = shared_port_of(core, operation);
    const bool doubles = wide && operation >= SL_OP_VECTOR && operation < SL_OP_FROM_VECTOR;
    const double factor = doubles ? core->wide_vector_factor.value : 1;
    const double interval = factor * own->interval.value;
    const double shared_interval = factor * core->operations[shared].interval.value;
    const double dispatch = own->slots.value / core->width.value;
    return (operation_costs){.latency = delay(DEPENDENCIES, own->latency.value),
                             .own = turn_unless_wide(own_port_of(core, operation), interval,
                                                     fmax(shared_interval, dispatch)),
                             .shared =
                                 turn_unless_wide(shared, shared_interval, 1 / core->width.value),
                             .dispatch = ticked(dispatch),
                             .slots = (unsigned)own->slots.value};
}

static void set_access_costs(core_costs *cost, const sl_core *core) {
    cost->load = delay(DEPENDENCIES, core->load_latency.value);
    cost->indexed_load = delay(DEPENDENCIES, core->indexed_load_latency.value);
    cost->scaled_load = delay(DEPENDENCIES, core->scaled_load_latency.value);
    cost->vector_load = delay(DEPENDENCIES, core->vector_load_latency.value);
    cost->split_load = delay(DEPENDENCIES, 1);
    cost->forwarding = delay(DEPENDENCIES, core->forwarding_latency.value);
    cost->load_release = delay(DEPENDENCIES, core->load_queue_delay.value);
    cost->load_queue = (unsigned)core->load_queue.value;
    cost->address_interval = ticked(core->access_interval.value);
    cost->load_interval = ticked(core->load_interval.value);
    cost->vector_load_interval[0] = ticked(core->vector_load_interval.value);
    cost->vector_load_interval[1] = ticked(core->wide_load_interval.value);
    cost->split_interval[0] = ticked(core->split_load_interval.value);
    cost->split_interval[1] = ticked(core->wide_split_load_interval.value);
    cost->forwarded_interval = ticked(core->forwarded_load_interval.value);
    cost->store_interval = ticked(core->store_interval.value);
    cost->scattered_store_interval =
        fmaxf(ticked(core->scattered_store_interval.value), cost->store_interval);
    const unsigned vector_store_port =
        core->store_uses_from_vector_port.value > 0 ? SL_OP_FROM_VECTOR : STORE_PORT;
    for (int wide = 0; wide < 2; wide++) {
        const double factor = wide ? core->wide_vector_factor.value : 1;
        cost->vector_store[wide] =
            (port_turn){vector_store_port, ticked(core->vector_store_interval.value * factor)};
    }
    cost->string_start = ticked(core->string_start.value);
    cost->string_line = ticked(core->string_line_interval.value);
}

static void set_miss_costs(core_costs *cost, const sl_core *core) {
    for (int level = SL_FROM_L2; level < SL_SUPPLIERS; level++) {
        const sl_parameter latency = level == SL_FROM_L2 ? core->l2_latency : core->ll_latency;
        const sl_parameter line =
            level == SL_FROM_L2 ? core->l2_line_interval : core->ll_line_interval;
        cost->miss[level] = delay(MISSES, fmax(latency.value - core->load_latency.value, 0));
        cost->line_interval[level] = delay(MISSES, line.value);
    }
    cost->tlb[SL_TLB_SECOND_LEVEL] = delay(MISSES, core->tlb_miss_latency.value);
    cost->tlb[SL_TLB_WALK] = delay(MISSES, core->page_walk_latency.value);
}

void sl_costs_of_core(const sl_core *core, core_costs *cost) {
    *cost = (core_costs){.penalty = delay(MISPREDICTIONS, core->misprediction_penalty.value),
                         .taken_interval = ticked(core->taken_branch_interval.value),
                         .crossing_interval = ticked(core->line_crossing_interval.value),
                         .taken_delay = ticked(core->taken_branch_delay.value),
                         .call_delay = ticked(core->call_delay.value),
                         .contention_power = sl_contention_power(core->port_contention.value),
                         .window = (unsigned)core->window.value,
                         .fetch_width = (unsigned)core->fetch_width.value,
                         .in_order = core->in_order.value > 0,
                         .fuses = core->fuses_compares.value > 0,
                         .predicts = core->predicts_branches.value > 0,
                         .taken_ends_group = core->taken_branch_ends_group.value > 0,
                         .load_store = core->load_store.value > 0,
                         .delay_slot = core->delay_slot.value > 0};
    for (sl_operation operation = 0; operation < SL_OPERATIONS; operation++)
        for (int wide = 0; wide < 2; wide++)
            cost->operations[wide][operation] = cost_of_operation(core, operation, wide);
    set_access_costs(cost, core);
    set_miss_costs(cost, core);
}
