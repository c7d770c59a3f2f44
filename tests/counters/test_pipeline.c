/* Loops whose cycles follow from the textbook, on a core with round parameters. */
#include "counters/pipeline/pace.h"
#include "testing.h"

#include <math.h>

/* Enough for the model to move its times back many times over. */
#define LAPS 100000

static const sl_instruction branch = {
    .operation = SL_OP_BRANCH, .source_count = 1, .sources = {SL_FLAGS_REGISTER}};
static const sl_instruction compare = {.operation = SL_OP_INTEGER,
                                       .fused = true,
                                       .source_count = 1,
                                       .sources = {1},
                                       .result_count = 1,
                                       .results = {SL_FLAGS_REGISTER}};
static const sl_instruction nop = {.operation = SL_OP_NONE};
static const sl_instruction load = {.access_count = 1, .result_count = 1, .results = {1}};
static const sl_instruction store = {.access_count = 1, .source_count = 1, .sources = {1}};
static const sl_access by_pointer = {
    .bytes = 8, .loads = true, .register_count = 1, .registers = {1}};

static sl_instruction update(sl_operation operation, uint8_t reg) {
    return (sl_instruction){.operation = (uint8_t)operation,
                            .source_count = 1,
                            .sources = {reg},
                            .result_count = 1,
                            .results = {reg}};
}

typedef struct {
    sl_instruction body[16];
    uint16_t length;
    sl_access accesses[2];
    sl_supplier supplier;
    bool prefetched, crosses_lines;
    unsigned mispredict_every;
} loop;

static void expect(const sl_core *core, const loop *code, sl_cycle_split each_lap) {
    uint16_t access_count = 0;
    for (size_t i = 0; i < code->length; i++)
        access_count += code->body[i].access_count;
    const sl_block block = {.instruction_count = code->length,
                            .access_count = access_count,
                            .branch = SL_CONDITIONAL,
                            .instructions = code->body,
                            .accesses = code->accesses};
    g_autoptr(sl_pipeline) pipeline = sl_pipeline_new(core, true);
    for (uint64_t lap = 1; lap <= LAPS; lap++) {
        const sl_access_outcome outcome = {
            64 * lap,         8,         code->crosses_lines ? 2 : 1, (uint8_t)code->supplier,
            code->prefetched, SL_TLB_HIT};
        const bool wrong = code->mispredict_every && lap % code->mispredict_every == 0;
        sl_pipeline_run(pipeline,
                        &(sl_block_run){.block = &block,
                                        .accesses = (sl_access_outcome[]){outcome, outcome},
                                        .taken = true,
                                        .mispredicted = wrong});
    }
    const sl_cycle_split all = sl_pipeline_cycles(pipeline);
    const double found[] = {all.instructions, all.dependencies, all.mispredictions, all.misses};
    const double wanted[] = {each_lap.instructions, each_lap.dependencies, each_lap.mispredictions,
                             each_lap.misses};
    for (size_t i = 0; i < G_N_ELEMENTS(found); i++)
        if (fabs(found[i] / LAPS - wanted[i]) > 0.03)
            fail_msg("cause %zu takes %g cycles a lap, not %g", i, found[i] / LAPS, wanted[i]);
}

TEST(dispatch_takes_whole_cycles_and_a_fused_pair_one_slot) {
    sl_core core = sl_core_assumed();
    const loop code = {{nop, nop, nop, nop, nop, nop, nop, compare, branch}, .length = 9};
    expect(&core, &code, (sl_cycle_split){.instructions = 2});
    core.fuses_compares.value = 0;
    expect(&core, &code, (sl_cycle_split){.instructions = 3});
}

TEST(a_port_bounds_independent_work_and_a_latency_a_chain) {
    const sl_core core = sl_core_assumed();
    loop code = {.length = 5};
    for (uint8_t i = 0; i < 4; i++)
        code.body[i] = update(SL_OP_MULTIPLY, i);
    code.body[4] = branch;
    expect(&core, &code, (sl_cycle_split){.instructions = 4});
    code.body[1] = code.body[2] = code.body[3] = code.body[0];
    expect(&core, &code, (sl_cycle_split){.instructions = 4, .dependencies = 8});
}

TEST(a_chase_pays_each_latency_but_a_stream_only_bandwidth) {
    const sl_core core = sl_core_assumed();
    loop code = {{load, branch}, 2, {by_pointer}, .supplier = SL_FROM_L2};
    expect(&core, &code, (sl_cycle_split){1, 4, 0, 9});
    code.accesses[0].register_count = 0;
    code.prefetched = true;
    expect(&core, &code, (sl_cycle_split){1, 0, 0, 1});
}

TEST(a_miss_whose_address_is_late_holds_up_no_other_line) {
    const sl_core core = sl_core_assumed();
    const loop code = {{load, update(SL_OP_MULTIPLY, 1), load, branch},
                       .length = 4,
                       .accesses = {{.bytes = 8, .loads = true}, by_pointer},
                       .supplier = SL_FROM_L2};
    expect(&core, &code, (sl_cycle_split){1, 0, 0, 3});
}

TEST(main_memory_costs_no_more_than_the_last_level) {
    const sl_core core = sl_core_assumed();
    const loop code = {{load, branch}, 2, {by_pointer}, .supplier = SL_FROM_MEMORY};
    expect(&core, &code, (sl_cycle_split){1, 4, 0, core.ll_latency.value - 5});
}

TEST(a_wide_load_has_its_own_intervals_in_one_line_and_across_two) {
    sl_core core = sl_core_assumed();
    core.wide_load_interval.value = 2;
    core.wide_split_load_interval.value = 3;
    loop code = {{load, branch}, 2, {{.bytes = 64, .loads = true}}, .supplier = SL_FROM_L1};
    code.body[0].width = 64;
    expect(&core, &code, (sl_cycle_split){.instructions = 2});
    code.crosses_lines = true;
    expect(&core, &code, (sl_cycle_split){.instructions = 3});
    code.accesses[0].bytes = code.body[0].width = 32;
    expect(&core, &code, (sl_cycle_split){.instructions = 1});
}

TEST(a_load_waits_for_the_store_before_it) {
    const sl_core core = sl_core_assumed();
    const loop code = {{store, load, branch},
                       .length = 3,
                       .accesses = {{.bytes = 8, .stores = true}, {.bytes = 8, .loads = true}}};
    expect(&core, &code, (sl_cycle_split){.instructions = 1, .dependencies = 4});
}

TEST(a_misprediction_stops_the_chain_for_its_penalty) {
    sl_core core = sl_core_assumed();
    const loop code = {{update(SL_OP_MULTIPLY, 1), compare, branch}, 3, .mispredict_every = 10};
    expect(&core, &code, (sl_cycle_split){1, 2, (15 + 1) / 10.0, 0});
    core.predicts_branches.value = 0;
    expect(&core, &code, (sl_cycle_split){1, 2, 0, 0});
}

TEST(an_in_order_core_stalls_until_a_load_is_ready) {
    sl_core core = sl_core_assumed();
    core.width.value = core.in_order.value = core.taken_branch_delay.value = 1;
    core.load_latency.value = 2;
    const sl_access fixed = {.bytes = 8, .loads = true};
    expect(&core, &(loop){{load, compare, branch}, 3, .accesses = {fixed}},
           (sl_cycle_split){3, 1, 0, 0});
    expect(&core, &(loop){{load, nop, compare, branch}, 4, .accesses = {fixed}},
           (sl_cycle_split){4, 0, 0, 0});
}

TEST(a_fetch_holds_so_many_slots_and_ends_at_a_taken_branch) {
    sl_core core = sl_core_assumed();
    core.width.value = 6;
    core.fetch_width.value = 8;
    core.taken_branch_ends_group.value = 0;
    loop code = {{nop, nop, nop, nop, nop, nop, nop, compare, branch}, .length = 9};
    expect(&core, &code, (sl_cycle_split){.instructions = 8.0 / 6});
    code.body[7].fused = false;
    expect(&core, &code, (sl_cycle_split){.instructions = 2});
}

TEST(two_operations_may_have_one_port) {
    sl_core core = sl_core_assumed();
    core.operations[SL_OP_VECTOR_SHIFT].interval.value = 2;
    core.operations[SL_OP_VECTOR_SHUFFLE].interval.value = 2;
    const loop code = {{update(SL_OP_VECTOR_SHIFT, 16), update(SL_OP_VECTOR_SHUFFLE, 17), branch},
                       .length = 3};
    expect(&core, &code, (sl_cycle_split){.instructions = 2});
    core.shift_uses_shuffle_port.value = 1;
    expect(&core, &code, (sl_cycle_split){.instructions = 4});
}

TEST(contention_slows_two_busy_ports_but_not_one) {
    sl_core core = sl_core_assumed();
    core.port_contention.value = 1.1;
    core.operations[SL_OP_MULTIPLY].interval.value = core.operations[SL_OP_CRC].interval.value = 5;
    loop code = {{update(SL_OP_MULTIPLY, 2), nop, branch}, .length = 3};
    expect(&core, &code, (sl_cycle_split){.instructions = 5});
    code.body[1] = update(SL_OP_CRC, 3);
    expect(&core, &code, (sl_cycle_split){.instructions = 5.5});
}

TEST(loads_and_stores_share_the_address_ports) {
    sl_core core = sl_core_assumed();
    const loop code = {{load, store, branch},
                       .length = 3,
                       .accesses = {{.bytes = 8, .loads = true}, {.bytes = 8, .stores = true}}};
    expect(&core, &code, (sl_cycle_split){.instructions = 1});
    core.scattered_store_interval.value = 2;
    expect(&core, &code, (sl_cycle_split){.instructions = 2});
    core.access_interval.value = 1.5;
    expect(&core, &code, (sl_cycle_split){.instructions = 3});
}

TEST(a_full_load_queue_bounds_independent_loads_by_littles_law) {
    sl_core core = sl_core_assumed();
    core.load_queue.value = 4;
    core.load_queue_delay.value = 7;
    const loop code = {{load, branch}, 2, .accesses = {{.bytes = 8, .loads = true}}};
    expect(&core, &code, (sl_cycle_split){1, (5 + 7) / 4.0 - 1, 0, 0});
}

static sl_core mips(void) {
    sl_core core = sl_core_assumed();
    core.width.value = core.in_order.value = core.load_store.value = core.delay_slot.value = 1;
    core.load_latency.value = core.forwarding_latency.value = 2;
    core.predicts_branches.value = 0;
    return core;
}

/* lbu, (wait), sll, addu, lw, (wait), bne, and a nop in the slot. */
TEST(a_load_store_core_pays_for_indexing_and_for_a_memory_operand) {
    sl_core core = mips();
    sl_instruction compare_memory = compare;
    compare_memory.access_count = 1;
    compare_memory.fused = false;
    loop code = {
        {load, compare_memory, branch},
        .length = 3,
        .accesses = {
            {.bytes = 1, .loads = true},
            {.bytes = 4, .loads = true, .scale = 4, .register_count = 2, .registers = {2, 1}}}};
    expect(&core, &code, (sl_cycle_split){6, 2, 0, 0});
    code.accesses[1].scale = 1;
    expect(&core, &code, (sl_cycle_split){5, 2, 0, 0});
    core.fuses_compares.value = 0;
    expect(&core, &code, (sl_cycle_split){6, 2, 0, 0});
}

TEST(a_delay_slot_takes_an_instruction_that_the_branch_does_not_need) {
    const sl_core core = mips();
    expect(&core, &(loop){{update(SL_OP_INTEGER, 1), compare, branch}, .length = 3},
           (sl_cycle_split){.instructions = 3});
    expect(&core, &(loop){{update(SL_OP_INTEGER, 2), compare, branch}, .length = 3},
           (sl_cycle_split){.instructions = 2});
}

TEST(each_instruction_is_charged_with_the_wait_for_it) {
    const sl_core core = sl_core_assumed();
    const sl_instruction body[] = {update(SL_OP_MULTIPLY, 1), nop, compare, branch};
    const sl_block block = {.instruction_count = 4, .branch = SL_CONDITIONAL, .instructions = body};
    g_autoptr(sl_pipeline) pipeline = sl_pipeline_new(&core, true);
    double sums[4] = {0};
    for (size_t lap = 1; lap <= LAPS; lap++) {
        float cycles[SL_MOST_BLOCK_INSTRUCTIONS];
        sl_pipeline_run_charging(
            pipeline, &(sl_block_run){.block = &block, .taken = true, .mispredicted = true},
            cycles);
        for (size_t i = 0; i < 4; i++)
            sums[i] += cycles[i];
    }
    assert_true(sums[0] + sums[1] + sums[2] + sums[3] ==
                sl_total_cycles(sl_pipeline_cycles(pipeline)));
    assert_true(sums[0] >= 3 * LAPS && sums[1] == 0 && sums[2] == LAPS);
    assert_true(sums[3] >= core.misprediction_penalty.value * LAPS);
}

TEST(a_pace_follows_the_chain_and_ignores_mispredictions) {
    const sl_instruction body[] = {update(SL_OP_MULTIPLY, 1), update(SL_OP_MULTIPLY, 1), branch};
    const sl_block block = {.instruction_count = 3, .branch = SL_CONDITIONAL, .instructions = body};
    g_auto(sl_pace) pace = sl_pace_begin();
    assert_true(isinf(sl_pace_instructions_in(&pace, 600)));
    while (!sl_pace_is_known(&pace))
        sl_pace_add(&pace, &(sl_block_run){.block = &block, .taken = true, .mispredicted = true});
    assert_in_range((int)sl_pace_instructions_in(&pace, 600), 280, 300);
}

TEST(a_difference_of_totals_keeps_its_sum_and_has_no_negative_part) {
    const sl_cycle_split found =
        sl_cycles_between((sl_cycle_split){10, 8, 0, 5}, (sl_cycle_split){30, 6, 7, 4});
    assert_true(sl_total_cycles(found) == 24 && found.instructions == 20);
    assert_true(found.dependencies == 0 && found.mispredictions == 4 && found.misses == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dispatch_takes_whole_cycles_and_a_fused_pair_one_slot),
        cmocka_unit_test(a_port_bounds_independent_work_and_a_latency_a_chain),
        cmocka_unit_test(a_chase_pays_each_latency_but_a_stream_only_bandwidth),
        cmocka_unit_test(a_miss_whose_address_is_late_holds_up_no_other_line),
        cmocka_unit_test(main_memory_costs_no_more_than_the_last_level),
        cmocka_unit_test(a_wide_load_has_its_own_intervals_in_one_line_and_across_two),
        cmocka_unit_test(a_load_waits_for_the_store_before_it),
        cmocka_unit_test(a_misprediction_stops_the_chain_for_its_penalty),
        cmocka_unit_test(an_in_order_core_stalls_until_a_load_is_ready),
        cmocka_unit_test(a_fetch_holds_so_many_slots_and_ends_at_a_taken_branch),
        cmocka_unit_test(two_operations_may_have_one_port),
        cmocka_unit_test(contention_slows_two_busy_ports_but_not_one),
        cmocka_unit_test(loads_and_stores_share_the_address_ports),
        cmocka_unit_test(a_full_load_queue_bounds_independent_loads_by_littles_law),
        cmocka_unit_test(a_load_store_core_pays_for_indexing_and_for_a_memory_operand),
        cmocka_unit_test(a_delay_slot_takes_an_instruction_that_the_branch_does_not_need),
        cmocka_unit_test(each_instruction_is_charged_with_the_wait_for_it),
        cmocka_unit_test(a_pace_follows_the_chain_and_ignores_mispredictions),
        cmocka_unit_test(a_difference_of_totals_keeps_its_sum_and_has_no_negative_part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
