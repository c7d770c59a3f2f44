#include "counters/pipeline/load_store_private.h"

#include "counters/core/operations.h"

#include <glib.h>
#include <string.h>

static void add_address_step(sl_simple_steps *steps, sl_operation operation, const uint8_t *sources,
                             uint8_t source_count) {
    sl_instruction *step = &steps->instructions[steps->count++];
    *step = (sl_instruction){.operation = (uint8_t)operation,
                             .source_count = source_count,
                             .result_count = 1,
                             .results = {ADDRESS_REGISTER}};
    memcpy(step->sources, sources, source_count);
}

/* Returns the access as it is once a shift has scaled its index, and an add has joined the base. */
static sl_access form_address(sl_simple_steps *steps, sl_access access) {
    if (access.scale > 1) {
        uint8_t *index = &access.registers[access.register_count - 1];
        add_address_step(steps, SL_OP_SHIFT, index, 1);
        *index = ADDRESS_REGISTER;
    }
    if (access.register_count > 1) {
        add_address_step(steps, SL_OP_INTEGER, access.registers, 2);
        access.registers[0] = ADDRESS_REGISTER;
        access.register_count = 1;
    }
    access.scale = 0;
    return access;
}

static bool only_compares(const sl_instruction *instruction) {
    return instruction->result_count == 1 && instruction->results[0] == SL_FLAGS_REGISTER;
}

static bool computes(const sl_instruction *instruction) {
    return instruction->operation > SL_OP_BRANCH;
}

static void add_load_and_operation(sl_simple_steps *steps, sl_instruction operation,
                                   sl_access access) {
    steps->accesses[0] = steps->accesses[1] = access;
    steps->accesses[0].stores = steps->accesses[1].loads = false;
    steps->instructions[steps->count++] = (sl_instruction){.width = operation.width,
                                                           .access_count = 1,
                                                           .result_count = 1,
                                                           .results = {VALUE_REGISTER}};
    operation.access_count = 0;
    if (operation.source_count < SL_MOST_SOURCES)
        operation.sources[operation.source_count++] = VALUE_REGISTER;
    if (access.stores && operation.result_count < SL_MOST_RESULTS)
        operation.results[operation.result_count++] = VALUE_REGISTER;
    steps->instructions[steps->count++] = operation;
    if (access.stores)
        steps->instructions[steps->count++] = (sl_instruction){.width = operation.width,
                                                               .access_count = 1,
                                                               .source_count = 1,
                                                               .sources = {VALUE_REGISTER}};
}

void sl_split_into_steps(const sl_block *block, size_t index, const sl_access *accesses,
                         sl_simple_steps *steps) {
    sl_instruction whole = block->instructions[index];
    const bool one_access = whole.access_count == 1 && accesses->shape == SL_SHAPE_PLAIN;
    whole.fused = block->branch == SL_CONDITIONAL && index + 2 == block->instruction_count &&
                  only_compares(&whole) && !(whole.access_count && accesses->stores);
    steps->count = 0;
    for (size_t i = 0; i < whole.access_count; i++)
        steps->accesses[i] = one_access ? form_address(steps, accesses[i]) : accesses[i];
    if (one_access && accesses->loads && computes(&whole))
        add_load_and_operation(steps, whole, steps->accesses[0]);
    else
        steps->instructions[steps->count++] = whole;
}

/* A bit for each. The flags are left out, since such a core has none. */
static uint64_t set_of(const uint8_t *registers, size_t count) {
    uint64_t set = 0;
    for (size_t i = 0; i < count; i++)
        set |= UINT64_C(1) << registers[i];
    return set & ~(UINT64_C(1) << SL_FLAGS_REGISTER);
}

bool sl_fills_delay_slot(const sl_block *block) {
    uint64_t read_later = 0, written_later = 0;
    bool memory_later = false, sets_condition = block->branch == SL_CONDITIONAL;
    const sl_access *access = block->accesses + block->access_count;
    for (size_t i = block->instruction_count; i-- > 0;) {
        const sl_instruction *instruction = &block->instructions[i];
        const uint64_t writes = set_of(instruction->results, instruction->result_count);
        uint64_t reads = set_of(instruction->sources, instruction->source_count);
        bool stores = false;
        for (size_t j = 0; j < instruction->access_count; j++) {
            access--;
            reads |= set_of(access->registers, access->register_count);
            stores |= access->stores;
        }
        const bool decides = sets_condition && memchr(instruction->results, SL_FLAGS_REGISTER,
                                                      instruction->result_count);
        const bool is_free = !decides && !(writes & (read_later | written_later)) &&
                             !(reads & written_later) && !(stores && memory_later);
        if (i + 1 < block->instruction_count && (writes || stores) && is_free)
            return true;
        sets_condition &= !decides;
        read_later |= reads;
        written_later |= writes;
        memory_later |= instruction->access_count > 0;
    }
    return false;
}
