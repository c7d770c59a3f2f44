#include "counters/core/core.h"

#include "system/order.h"

#include <math.h>

#define FIELD(name) #name, offsetof(sl_core, name)
#define MOST_CYCLES 1000

static const struct {
    const char *name;
    size_t offset;
    double assumed, least, most;
    bool whole;
    const char *meaning;
} general[] = {
    {FIELD(width), 4, 1, 32, true, "instructions dispatched in a cycle"},
    {FIELD(nop_width), 4, 0.1, 64, false, "NOPs in a cycle, with the core alone"},
    {FIELD(window), 224, 1, 1024, true, "instructions in flight"},
    {FIELD(fetch_width), 64, 1, 64, true, "instructions fetched in a cycle; 64 for no limit"},
    {FIELD(in_order), 0, 0, 1, true, "1 if an instruction that waits holds up those after it"},
    {FIELD(fuses_compares), 1, 0, 1, true, "1 if a compare and its branch take one slot"},
    {FIELD(predicts_branches), 1, 0, 1, true, "0 if there is no predictor to be wrong"},
    {FIELD(load_store), 0, 0, 1, true, "1 if indexing and a memory operand are instructions too"},
    {FIELD(delay_slot), 0, 0, 1, true, "1 if a branch is followed by a slot that may go unfilled"},
    {FIELD(taken_branch_ends_group), 1, 0, 1, true, "1 if it is the last to dispatch in its cycle"},
    {FIELD(taken_branch_interval), 1, 0, MOST_CYCLES, false, "cycles of fetch for a taken branch"},
    {FIELD(line_crossing_interval), 0, 0, MOST_CYCLES, false, "and for running into the next line"},
    {FIELD(taken_branch_delay), 0, 0, MOST_CYCLES, false,
     "cycles without dispatch after a taken branch"},
    {FIELD(call_delay), 1, 0, MOST_CYCLES, false, "more fetch for a call, return or indirect jump"},
    {FIELD(misprediction_penalty), 15, 0, MOST_CYCLES, false,
     "cycles from a mispredicted branch to the next dispatch"},
    {FIELD(predictor_capacity), 16384, 64, 65536, true,
     "random outcomes that the predictor half learns"},
    {FIELD(predictor_history), 96, 8, 256, true, "taken branches that it looks back over"},
    {FIELD(predictor_trusts_new), 0, 0, 1, true, "1 if it follows a pattern that it has seen once"},
    {FIELD(load_latency), 5, 1, MOST_CYCLES, false, "cycles for a load from the L1"},
    {FIELD(indexed_load_latency), 5, 1, MOST_CYCLES, false, "the same with an index register"},
    {FIELD(scaled_load_latency), 5, 1, MOST_CYCLES, false,
     "the same with a scale, or an index and a displacement"},
    {FIELD(vector_load_latency), 7, 1, MOST_CYCLES, false, "the same into a vector register"},
    {FIELD(forwarding_latency), 5, 0, MOST_CYCLES, false, "cycles from a store to its load"},
    {FIELD(load_queue), 256, 1, 256, true, "loads that can wait at once"},
    {FIELD(load_queue_delay), 0, 0, MOST_CYCLES, false, "cycles that each stays, beyond its wait"},
    {FIELD(access_interval), 0, 0, MOST_CYCLES, false, "cycles between accesses of any kind"},
    {FIELD(load_interval), 0.5, 0, MOST_CYCLES, false, "cycles between independent loads"},
    {FIELD(vector_load_interval), 0.5, 0, MOST_CYCLES, false, "the same for vectors"},
    {FIELD(split_load_interval), 1, 0, MOST_CYCLES, false, "the same across two cache lines"},
    {FIELD(forwarded_load_interval), 0.5, 0, MOST_CYCLES, false, "and for a vector just stored"},
    {FIELD(wide_load_interval), 0.5, 0, MOST_CYCLES, false,
     "cycles between 64-byte loads in a line"},
    {FIELD(wide_split_load_interval), 1, 0, MOST_CYCLES, false, "and across two"},
    {FIELD(store_interval), 1, 0, MOST_CYCLES, false, "cycles between stores to one line"},
    {FIELD(scattered_store_interval), 0, 0, MOST_CYCLES, false, "and to different lines, if more"},
    {FIELD(vector_store_interval), 1, 0, MOST_CYCLES, false, "the same for vectors"},
    {FIELD(wide_vector_factor), 1.5, 0.5, 16, false,
     "how much longer other intervals are at 64 bytes"},
    {FIELD(string_start), 30, 0, MOST_CYCLES, false, "cycles to start a rep instruction"},
    {FIELD(string_line_interval), 2, 0, MOST_CYCLES, false, "its cycles for each 64 bytes"},
    {FIELD(port_contention), 1, 1, 2, false,
     "time with two equally busy ports, over that with one"},
    {FIELD(branch_uses_integer_port), 0, 0, 1, true, "1 if branches compete with adds"},
    {FIELD(store_uses_from_vector_port), 0, 0, 1, true, "1 if vector stores compete with pmovmskb"},
    {FIELD(shift_uses_shuffle_port), 0, 0, 1, true, "1 if vector shifts compete with shuffles"},
    {FIELD(permute_uses_shuffle_port), 0, 0, 1, true, "1 if permutes do"},
    {FIELD(to_mask_uses_shuffle_port), 0, 0, 1, true, "1 if compares into a mask register do"},
    {FIELD(l2_latency), 14, 1, MOST_CYCLES, false, "cycles for a load from the L2"},
    {FIELD(l2_line_interval), 2, 0, MOST_CYCLES, false, "cycles a line, streaming from the L2"},
    {FIELD(ll_latency), 50, 1, MOST_CYCLES, false, "cycles for a load from the last level"},
    {FIELD(ll_line_interval), 5, 0, MOST_CYCLES, false, "cycles a line, streaming from it"},
    {FIELD(tlb_entries), 64, 1, 4096, true, "pages in the first data TLB"},
    {FIELD(tlb_miss_latency), 7, 0, MOST_CYCLES, false, "cycles added by the second TLB"},
    {FIELD(page_walk_latency), 40, 0, MOST_CYCLES, false, "cycles added by a page walk"},
};

static const struct {
    const char *name;
    double latency, interval, slots;
} operations[SL_OPERATIONS] = {
    [SL_OP_NONE] = {"none", 0, 0, 1},
    [SL_OP_MOVE] = {"move", 0, 0, 1},
    [SL_OP_SIGN_EXTEND] = {"sign_extend", 0, 0, 1},
    [SL_OP_BRANCH] = {"branch", 1, 0.5, 1},
    [SL_OP_INTEGER] = {"integer", 1, 0.25, 1},
    [SL_OP_SHIFT] = {"shift", 1, 0.5, 1},
    [SL_OP_SELECT] = {"select", 1, 0.5, 1},
    [SL_OP_SCALED_LEA] = {"scaled_lea", 1, 0.5, 1},
    [SL_OP_THREE_LEA] = {"three_part_lea", 2, 0.5, 1},
    [SL_OP_MULTIPLY] = {"multiply", 3, 1, 1},
    [SL_OP_DIVIDE] = {"divide", 14, 8, 2},
    [SL_OP_COUNT_BITS] = {"count_bits", 3, 1, 1},
    [SL_OP_COUNT_ZEROS] = {"count_zeros", 3, 1, 1},
    [SL_OP_SCAN_BITS] = {"scan_bits", 3, 1, 1},
    [SL_OP_CRC] = {"crc", 3, 1, 1},
    [SL_OP_VECTOR] = {"vector", 1, 0.33, 1},
    [SL_OP_VECTOR_COMPARE] = {"vector_compare", 1, 0.5, 1},
    [SL_OP_VECTOR_AVERAGE] = {"vector_average", 1, 0.5, 1},
    [SL_OP_VECTOR_SHIFT] = {"vector_shift", 1, 0.5, 1},
    [SL_OP_VECTOR_SHUFFLE] = {"vector_shuffle", 1, 0.5, 1},
    [SL_OP_VECTOR_PERMUTE] = {"vector_permute", 3, 1, 1},
    [SL_OP_VECTOR_MULTIPLY] = {"vector_multiply", 4, 0.5, 1},
    [SL_OP_SLIDING_SAD] = {"sliding_sad", 4, 2, 2},
    [SL_OP_STRING_COMPARE] = {"string_compare", 10, 4, 8},
    [SL_OP_FROM_VECTOR] = {"from_vector", 3, 1, 1},
    [SL_OP_TO_VECTOR] = {"to_vector", 3, 1, 1},
    [SL_OP_TO_MASK] = {"to_mask", 3, 1, 1},
    [SL_OP_FROM_MASK] = {"from_mask", 3, 1, 1},
    [SL_OP_MASK] = {"mask", 1, 1, 1},
    [SL_OP_FLOAT] = {"float", 4, 0.5, 1},
    [SL_OP_FLOAT_DIVIDE] = {"float_divide", 14, 4, 1},
};

enum { COSTS = sizeof(sl_operation_cost) / sizeof(sl_parameter) };

/* SL_OP_NONE costs a slot by definition, so it has no parameters. */
size_t sl_parameter_count(void) {
    return G_N_ELEMENTS(general) + COSTS * (SL_OPERATIONS - 1);
}

sl_parameter_spec sl_parameter_spec_at(size_t index) {
    sl_parameter_spec spec = {.most = MOST_CYCLES};
    if (index < G_N_ELEMENTS(general)) {
        spec = (sl_parameter_spec){.meaning = general[index].meaning,
                                   .least = general[index].least,
                                   .most = general[index].most,
                                   .whole = general[index].whole,
                                   .offset = general[index].offset};
        g_strlcpy(spec.name, general[index].name, sizeof spec.name);
        return spec;
    }
    static const char *const costs[COSTS] = {"latency", "interval", "slots"};
    const size_t place = index - G_N_ELEMENTS(general) + COSTS, cost = place % COSTS;
    g_snprintf(spec.name, sizeof spec.name, "%s_%s", operations[place / COSTS].name, costs[cost]);
    spec.offset = offsetof(sl_core, operations) + place * sizeof(sl_parameter);
    if (cost == offsetof(sl_operation_cost, slots) / sizeof(sl_parameter)) {
        spec.whole = true;
        spec.least = 1;
        spec.most = 200;
    }
    return spec;
}

sl_parameter sl_core_get(const sl_core *core, const sl_parameter_spec *spec) {
    return *(const sl_parameter *)((const char *)core + spec->offset);
}

void sl_core_set(sl_core *core, const sl_parameter_spec *spec, sl_parameter parameter) {
    *(sl_parameter *)((char *)core + spec->offset) = parameter;
}

sl_core sl_core_assumed(void) {
    sl_core core = {.name = "a typical core", .check.reason = "it was never checked"};
    for (size_t i = 0; i < G_N_ELEMENTS(general); i++) {
        const sl_parameter_spec spec = sl_parameter_spec_at(i);
        sl_core_set(&core, &spec, (sl_parameter){.value = general[i].assumed});
    }
    for (size_t i = 0; i < SL_OPERATIONS; i++)
        core.operations[i] = (sl_operation_cost){.latency.value = operations[i].latency,
                                                 .interval.value = operations[i].interval,
                                                 .slots.value = operations[i].slots};
    return core;
}

const char *sl_operation_name(sl_operation operation) {
    return operations[operation].name;
}

const char *sl_parameter_source_name(sl_parameter_source source) {
    return (const char *[]){"assumed", "measured", "given"}[source];
}

static double error_at(const sl_model_check *check, bool scalar, bool vector, double quantile) {
    double errors[SL_MOST_CHECKED_SEARCHES];
    size_t count = 0;
    for (const sl_checked_search *search = check->searches; search < check->searches + check->count;
         search++)
        if (search->vector ? vector : scalar)
            errors[count++] = fabs(search->modelled / search->measured - 1);
    sl_sort_numbers(errors, count);
    const double place = quantile * ((double)count - 1);
    return count ? (errors[(size_t)floor(place)] + errors[(size_t)ceil(place)]) / 2 : NAN;
}

sl_model_error sl_model_error_of(const sl_model_check *check) {
    return (sl_model_error){.median = error_at(check, true, true, 0.5),
                            .worst = error_at(check, true, true, 1),
                            .scalar_median = error_at(check, true, false, 0.5),
                            .vector_median = error_at(check, false, true, 0.5)};
}
