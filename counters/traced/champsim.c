#include "counters/traced/champsim.h"

#include <glib.h>

/* ChampSim tells the kinds of branch apart by how they use its first three. Ours follow those. */
enum { STACK = 6, FLAGS = 25, POINTER = 26, FIRST_OTHER = 32, TARGET = FIRST_OTHER + SL_REGISTERS };
enum { OUR_STACK = SL_FIRST_GENERAL_REGISTER + 4 };

static const struct {
    uint8_t sources[3], results[2];
} branch_registers[] = {
    [SL_CONDITIONAL] = {{POINTER, FLAGS}, {POINTER}},
    [SL_JUMP] = {{0}, {POINTER}},
    [SL_CALL] = {{STACK, POINTER}, {STACK, POINTER}},
    [SL_RETURN] = {{STACK}, {STACK, POINTER}},
    [SL_INDIRECT_JUMP] = {{TARGET}, {POINTER}},
    [SL_INDIRECT_CALL] = {{STACK, POINTER, TARGET}, {STACK, POINTER}},
};

static uint8_t their_register(uint8_t ours) {
    return ours == OUR_STACK           ? STACK
           : ours == SL_FLAGS_REGISTER ? FLAGS
                                       : (uint8_t)(FIRST_OTHER + ours);
}

/* Those that there is no room for are dropped. */
static void add_register(uint8_t *list, size_t room, uint8_t number) {
    size_t i = 0;
    while (i < room && list[i] && list[i] != number)
        i++;
    if (i < room)
        list[i] = number;
}

static void add_registers(sl_champsim_record *record, const sl_instruction *instruction,
                          const sl_access *accesses) {
    for (const sl_access *access = accesses; access < accesses + instruction->access_count;
         access++)
        for (size_t i = 0; i < access->register_count; i++)
            add_register(record->sources, sizeof record->sources,
                         their_register(access->registers[i]));
    for (size_t i = 0; i < instruction->source_count; i++)
        add_register(record->sources, sizeof record->sources,
                     their_register(instruction->sources[i]));
    for (size_t i = 0; i < instruction->result_count; i++)
        add_register(record->results, sizeof record->results,
                     their_register(instruction->results[i]));
}

/* An indirect branch reads the register that it goes by, or else one that nothing writes. */
static void make_branch(sl_champsim_record *record, const sl_block_run *run) {
    uint8_t target = TARGET;
    for (size_t i = 0; i < sizeof record->sources; i++) {
        target = record->sources[i] >= FIRST_OTHER ? record->sources[i] : target;
        record->sources[i] = 0;
    }
    for (size_t i = 0; i < sizeof branch_registers->sources; i++) {
        const uint8_t source = branch_registers[run->block->branch].sources[i];
        record->sources[i] = source == TARGET ? target : source;
    }
    for (size_t i = 0; i < sizeof record->results; i++)
        record->results[i] = branch_registers[run->block->branch].results[i];
    record->is_branch = 1;
    record->taken = run->taken;
}

/* A record has no sizes, so of a masked access it holds only where that starts. */
static uint64_t elements_of(const sl_access *access, const sl_footprint *footprint) {
    const uint64_t pieces = sl_footprint_pieces(access, footprint);
    return access->shape == SL_SHAPE_MASKED ? MIN(pieces, 1) : pieces;
}

/* Returns how many elements the longest of the instruction's accesses has. */
static uint64_t add_addresses(sl_champsim_record *record, const sl_access *accesses,
                              const sl_footprint *footprints, size_t count, uint64_t element,
                              uint64_t offset) {
    uint64_t longest = 0;
    size_t loads = 0, stores = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t elements = elements_of(&accesses[i], &footprints[i]);
        longest = MAX(longest, elements);
        if (element >= elements)
            continue;
        const uint64_t address =
            sl_footprint_piece(&accesses[i], &footprints[i], element).address + offset;
        if (accesses[i].loads)
            record->loads[loads++] = address;
        if (accesses[i].stores)
            record->stores[stores++] = address;
    }
    return longest;
}

void sl_champsim_records(const sl_block_run *run, const sl_footprint *footprints, uint64_t offset,
                         void (*take)(void *context, const sl_champsim_record *record),
                         void *context) {
    const sl_block *block = run->block;
    const sl_access *accesses = block->accesses;
    uint64_t address = block->start;
    for (size_t i = 0; i < block->instruction_count; i++) {
        const sl_instruction *instruction = &block->instructions[i];
        sl_champsim_record common = {.address = address};
        add_registers(&common, instruction, accesses);
        if (i + 1 == block->instruction_count && block->branch != SL_NO_BRANCH)
            make_branch(&common, run);
        for (uint64_t element = 0, elements = 1; element < elements; element++) {
            sl_champsim_record record = common;
            elements = add_addresses(&record, accesses, footprints, instruction->access_count,
                                     element, offset);
            take(context, &record);
        }
        address += instruction->length;
        accesses += instruction->access_count;
        footprints += instruction->access_count;
    }
}
