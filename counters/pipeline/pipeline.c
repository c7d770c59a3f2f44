#include "counters/pipeline/pipeline.h"

#include "counters/pipeline/load_store_private.h"
#include "counters/pipeline/moment_private.h"
#include "system/aligned.h"

#include <string.h>

enum { LINE_BYTES = 64, WORD_BYTES = 8, WIDE_VECTOR_BYTES = 64, LARGEST_WINDOW = 1024 };
enum { FETCH_LEAD_CYCLES = 16, CODE_OFFSET_BYTES = 16, BLOCKS_AT_AN_OFFSET = 509 };
enum { RECENT_LINES = 64, RECENT_STORES = 256, PREFETCH_LINES = 16 };

#define REBASE_CYCLES 30000.0F
#define INLINED static inline __attribute__((always_inline))

/* Each operation has a port of its own, and most also take their turn at a wider one. */
enum { LOAD_PORT = SL_OPERATIONS, VECTOR_LOAD_PORT, STORE_PORT, NO_PORT, PORTS };

typedef struct {
    moment latency, interval, shared_interval, dispatch;
    unsigned slots, shared_port;
} operation_costs;

typedef struct {
    operation_costs operations[2][SL_OPERATIONS]; /* [1] for 64-byte vectors */
    moment taken_interval, crossing_interval, taken_delay, call_delay, penalty;
    moment load, indexed_load, scaled_load, vector_load, forwarding, split_load;
    moment load_interval, vector_load_interval[2], store_interval, vector_store_interval[2];
    moment split_interval, string_start, string_line;
    moment miss[SL_SUPPLIERS], line_interval[SL_SUPPLIERS], tlb[SL_TLB_WALK + 1];
    unsigned window;
    bool in_order, fuses, predicts, taken_ends_group, load_store, delay_slot;
} core_costs;

/* Nothing but moments, so that all can be moved back together. */
typedef struct {
    moment fetched, dispatched, retired;
    moment register_ready[MODELLED_REGISTERS];
    moment port_free[PORTS];
    moment slot_retired[LARGEST_WINDOW]; /* the reorder buffer, as a ring */
    moment fill_free;                    /* the path that brings lines into the L1 */
    moment line_ready[RECENT_LINES];
    moment store_ready[RECENT_STORES];
} timeline;

struct sl_pipeline {
    core_costs cost;
    timeline at;
    uint64_t line[RECENT_LINES], stored_word[RECENT_STORES]; /* whose those moments are */
    unsigned next_slot;
    uint64_t blocks;
    bool code_moves;
    double origin[CAUSES]; /* what the moments are counted from */
};

static sl_operation shared_port_of(sl_operation operation) {
    return operation > SL_OP_INTEGER && operation < SL_OP_VECTOR ? SL_OP_INTEGER
           : operation > SL_OP_VECTOR                            ? SL_OP_VECTOR
                                                                 : SL_OP_NONE;
}

static operation_costs cost_of_operation(const sl_core *core, sl_operation operation, bool wide) {
    const sl_operation_cost *own = &core->operations[operation];
    const sl_operation shared = shared_port_of(operation);
    const bool doubles = wide && operation >= SL_OP_VECTOR && operation < SL_OP_FROM_VECTOR;
    const double factor = doubles ? core->wide_vector_factor.value : 1;
    const double shared_interval = core->operations[shared].interval.value;
    return (operation_costs){.latency = delay(DEPENDENCIES, own->latency.value),
                             .interval = delay(INSTRUCTIONS, own->interval.value * factor),
                             .shared_interval = delay(INSTRUCTIONS, shared_interval * factor),
                             .dispatch = delay(INSTRUCTIONS, 1 / core->width.value) *
                                         (float)own->slots.value,
                             .slots = (unsigned)own->slots.value,
                             .shared_port = shared == SL_OP_NONE ? NO_PORT : shared};
}

static void set_memory_costs(core_costs *cost, const sl_core *core) {
    cost->load = delay(DEPENDENCIES, core->load_latency.value);
    cost->indexed_load = delay(DEPENDENCIES, core->indexed_load_latency.value);
    cost->scaled_load = delay(DEPENDENCIES, core->scaled_load_latency.value);
    cost->vector_load = delay(DEPENDENCIES, core->vector_load_latency.value);
    cost->forwarding = delay(DEPENDENCIES, core->forwarding_latency.value);
    cost->split_load = delay(DEPENDENCIES, 1);
    cost->load_interval = delay(INSTRUCTIONS, core->load_interval.value);
    cost->split_interval = delay(INSTRUCTIONS, core->split_load_interval.value);
    cost->store_interval = delay(INSTRUCTIONS, core->store_interval.value);
    for (int wide = 0; wide < 2; wide++) {
        const double factor = wide ? core->wide_vector_factor.value : 1;
        cost->vector_load_interval[wide] =
            delay(INSTRUCTIONS, core->vector_load_interval.value * factor);
        cost->vector_store_interval[wide] =
            delay(INSTRUCTIONS, core->vector_store_interval.value * factor);
    }
    cost->string_start = delay(INSTRUCTIONS, core->string_start.value);
    cost->string_line = delay(INSTRUCTIONS, core->string_line_interval.value);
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

sl_pipeline *sl_pipeline_new(const sl_core *core, bool code_stays) {
    sl_pipeline *pipeline = sl_aligned_alloc(sizeof *pipeline, LINE_BYTES);
    memset(pipeline, 0, sizeof *pipeline);
    pipeline->code_moves = !code_stays;
    core_costs *cost = &pipeline->cost;
    for (sl_operation operation = 0; operation < SL_OPERATIONS; operation++)
        for (int wide = 0; wide < 2; wide++)
            cost->operations[wide][operation] = cost_of_operation(core, operation, wide);
    cost->taken_interval = delay(INSTRUCTIONS, core->taken_branch_interval.value);
    cost->crossing_interval = delay(INSTRUCTIONS, core->line_crossing_interval.value);
    cost->taken_ends_group = core->taken_branch_ends_group.value > 0;
    cost->taken_delay = delay(INSTRUCTIONS, core->taken_branch_delay.value);
    cost->call_delay = delay(INSTRUCTIONS, core->call_delay.value);
    cost->penalty = delay(MISPREDICTIONS, core->misprediction_penalty.value);
    cost->window = (unsigned)core->window.value;
    cost->in_order = core->in_order.value > 0;
    cost->fuses = core->fuses_compares.value > 0;
    cost->predicts = core->predicts_branches.value > 0;
    cost->load_store = core->load_store.value > 0;
    cost->delay_slot = core->delay_slot.value > 0;
    set_memory_costs(cost, core);
    return pipeline;
}

void sl_pipeline_free(sl_pipeline *pipeline) {
    free(pipeline);
}

/* A port is a leaky bucket: it serves in program order, one user in each interval. */
static inline moment take_turn(timeline *at, unsigned port, moment interval, moment dispatched) {
    return at->port_free[port] = later(at->port_free[port] + interval, dispatched);
}

static inline moment ready_of(const timeline *at, const uint8_t *registers, unsigned count,
                              moment earliest) {
    for (unsigned i = 0; i < count; i++)
        earliest = later(earliest, at->register_ready[registers[i]]);
    return earliest;
}

/* When the line is in the L1. A prefetched one pays only for its share of the bandwidth. As at a
 * port, turns go by dispatch, so that a load whose address is late holds up no other. */
static inline moment await_line(sl_pipeline *pipeline, const sl_access_outcome *outcome,
                                moment dispatched, moment asked) {
    const core_costs *cost = &pipeline->cost;
    timeline *at = &pipeline->at;
    const uint64_t line = (outcome->address + outcome->bytes - 1) / LINE_BYTES;
    const size_t place = line % RECENT_LINES;
    asked += cost->tlb[outcome->tlb];
    if (outcome->supplier == SL_FROM_L1)
        return pipeline->line[place] == line ? later(asked, at->line_ready[place]) : asked;
    const moment interval = cost->line_interval[outcome->supplier];
    const moment head_start = outcome->prefetched ? PREFETCH_LINES * interval : (moment){0};
    at->fill_free = later(at->fill_free, dispatched - head_start) + interval;
    const moment arrival = outcome->prefetched ? asked : asked + cost->miss[outcome->supplier];
    pipeline->line[place] = line;
    at->line_ready[place] = felt_with(MISSES, later(arrival, at->fill_free));
    return later(asked, at->line_ready[place]);
}

static inline moment load_latency(const core_costs *cost, const sl_access *access, bool vector) {
    if (vector)
        return cost->vector_load;
    if (access->scale > 1 || (access->register_count > 1 && access->displaced))
        return cost->scaled_load;
    return access->scale ? cost->indexed_load : cost->load;
}

/* Returns when a load's value is there, or when a store knows its address. */
INLINED moment access_memory(sl_pipeline *pipeline, const sl_instruction *instruction,
                             const sl_access *access, const sl_access_outcome *outcome,
                             moment dispatched) {
    const core_costs *cost = &pipeline->cost;
    timeline *at = &pipeline->at;
    const bool vector = instruction->width > WORD_BYTES;
    const bool wide = access->bytes == WIDE_VECTOR_BYTES;
    const bool split = outcome->lines > 1;
    const float turns = access->shape == SL_SHAPE_GATHER ? (float)access->elements : split ? 2 : 1;
    moment start = ready_of(at, access->registers, access->register_count, dispatched);
    if (access->stores) {
        const moment interval = vector ? cost->vector_store_interval[wide] : cost->store_interval;
        start = later(start, take_turn(at, STORE_PORT, turns * interval, dispatched));
    }
    if (!access->stores || access->loads) {
        start = later(start, take_turn(at, LOAD_PORT, turns * cost->load_interval, dispatched));
        if (vector) {
            const moment interval = split ? cost->split_interval : cost->vector_load_interval[wide];
            start = later(start, take_turn(at, VECTOR_LOAD_PORT, interval, dispatched));
        }
    }
    const moment present = await_line(pipeline, outcome, dispatched, start);
    if (!access->loads)
        return start;
    moment loaded = present + load_latency(cost, access, vector);
    if (split)
        loaded += cost->split_load;
    const uint64_t word = outcome->address / WORD_BYTES;
    if (pipeline->stored_word[word % RECENT_STORES] == word)
        loaded = later(loaded, at->store_ready[word % RECENT_STORES]);
    return loaded;
}

static inline void note_store(sl_pipeline *pipeline, const sl_access_outcome *outcome,
                              moment done) {
    const uint64_t word = outcome->address / WORD_BYTES;
    pipeline->stored_word[word % RECENT_STORES] = word;
    pipeline->at.store_ready[word % RECENT_STORES] =
        felt_with(DEPENDENCIES, done + pipeline->cost.forwarding);
}

/* A `rep` is microcode, which holds up dispatch for as long as it runs. */
static moment string_cycles(const core_costs *cost, const sl_access_outcome *outcome) {
    const moment line = later(cost->string_line, cost->line_interval[outcome->supplier]);
    return cost->string_start + (float)outcome->lines * line;
}

/* Returns when it completes. `fused` says that it shares the slot of the one before. */
INLINED moment execute(sl_pipeline *pipeline, const sl_instruction *instruction, bool fused,
                       const sl_access *accesses, const sl_access_outcome *outcomes) {
    const core_costs *cost = &pipeline->cost;
    timeline *at = &pipeline->at;
    const operation_costs *operation =
        &cost->operations[instruction->width == WIDE_VECTOR_BYTES][instruction->operation];
    const unsigned count = instruction->access_count;

    moment dispatched = at->dispatched;
    if (!fused) {
        const unsigned oldest = (pipeline->next_slot - cost->window) % LARGEST_WINDOW;
        dispatched = later(dispatched + operation->dispatch, at->slot_retired[oldest]);
    }
    if (count && accesses->shape == SL_SHAPE_STRING)
        dispatched += string_cycles(cost, outcomes);
    moment start = ready_of(at, instruction->sources, instruction->source_count, dispatched);
    if (cost->in_order && !fused) {
        for (unsigned i = 0; i < count; i++)
            start = ready_of(at, accesses[i].registers, accesses[i].register_count, start);
        dispatched = start;
    }
    for (unsigned i = 0; i < count; i++)
        start = later(start,
                      access_memory(pipeline, instruction, &accesses[i], &outcomes[i], dispatched));

    /* A fused pair has the first one's latency, and the branch's port. */
    moment done = start;
    if (!(instruction->fused && cost->fuses)) {
        done = later(done, take_turn(at, instruction->operation, operation->interval, dispatched));
        if (operation->shared_port != NO_PORT)
            done = later(done, take_turn(at, operation->shared_port, operation->shared_interval,
                                         dispatched));
    }
    if (!fused)
        done += operation->latency;
    for (unsigned i = 0; i < instruction->result_count; i++)
        at->register_ready[instruction->results[i]] = felt_with(DEPENDENCIES, done);
    if (count && accesses[count - 1].stores)
        note_store(pipeline, &outcomes[count - 1], done);
    else if (count > 1 && accesses[0].stores)
        note_store(pipeline, &outcomes[0], done);

    at->dispatched = dispatched;
    at->retired = later(at->retired, done);
    pipeline->next_slot -= fused;
    for (unsigned i = 0; i < operation->slots; i++)
        at->slot_retired[pipeline->next_slot++ % LARGEST_WINDOW] = at->retired;
    return done;
}

/* The front end delivers up to a taken branch or the end of a line at a time, and can get only a
 * little ahead of dispatch. */
static inline void fetch(sl_pipeline *pipeline, const sl_block_run *run) {
    timeline *at = &pipeline->at;
    const uint64_t turn = pipeline->code_moves ? pipeline->blocks++ / BLOCKS_AT_AN_OFFSET : 0;
    const uintptr_t offset = turn * CODE_OFFSET_BYTES % LINE_BYTES;
    const uintptr_t reached = run->block->end - run->taken + offset;
    const uint32_t crossings =
        (uint32_t)(reached / LINE_BYTES - (run->block->start + offset) / LINE_BYTES);
    at->dispatched = later(at->dispatched, at->fetched);
    at->fetched = later(at->fetched, at->dispatched - (float)FETCH_LEAD_CYCLES) +
                  (float)crossings * pipeline->cost.crossing_interval;
}

static inline void follow_branch(sl_pipeline *pipeline, const sl_block_run *run, moment resolved) {
    const core_costs *cost = &pipeline->cost;
    timeline *at = &pipeline->at;
    if (cost->delay_slot && run->block->branch != SL_NO_BRANCH && !sl_fills_delay_slot(run->block))
        at->dispatched += cost->operations[0][SL_OP_NONE].dispatch;
    if (run->taken) {
        at->fetched += cost->taken_interval;
        if (run->block->branch > SL_JUMP)
            at->fetched += cost->call_delay;
        if (cost->taken_ends_group)
            at->dispatched = round_up(at->dispatched);
        at->dispatched += cost->taken_delay;
    }
    if (run->mispredicted && cost->predicts) {
        const moment refilled = felt_with(MISPREDICTIONS, resolved + cost->penalty);
        at->fetched = later(at->fetched, refilled);
        at->retired = later(at->retired, refilled); /* so that the branch is charged with it */
    }
    at->retired = later(at->retired, at->dispatched);
}

/* Moves every moment back, to keep it where a float is exact. */
static void rebase(sl_pipeline *pipeline) {
    const moment shift =
        round_down(later(pipeline->at.dispatched - REBASE_CYCLES / 8, (moment){0}));
    moment *const all = (moment *)&pipeline->at;
    for (size_t i = 0; i < sizeof(timeline) / sizeof(moment); i++)
        all[i] = later(all[i] - shift, (moment){0});
    for (int lane = 0; lane < CAUSES; lane++)
        pipeline->origin[lane] += shift[lane];
}

/* `fused` says that the first shares the slot of the one before, and is set for the next. */
static moment execute_in_steps(sl_pipeline *pipeline, const sl_block_run *run, size_t index,
                               size_t first_access, bool *fused) {
    sl_simple_steps steps;
    sl_split_into_steps(run->block, index, run->block->accesses + first_access, &steps);
    const sl_access *accesses = steps.accesses;
    const sl_access_outcome *outcomes = run->accesses + first_access;
    sl_access_outcome again;
    moment done = {0};
    for (const sl_instruction *step = steps.instructions; step < steps.instructions + steps.count;
         step++) {
        done = execute(pipeline, step, *fused, accesses, outcomes);
        *fused = step->fused && pipeline->cost.fuses;
        if (step->access_count) {
            accesses += step->access_count;
            again =
                (sl_access_outcome){outcomes->address, outcomes->bytes, .lines = outcomes->lines};
            outcomes = &again; /* a store after its load finds the line there */
        }
    }
    return done;
}

INLINED void run_block(sl_pipeline *pipeline, const sl_block_run *run, float *cycles) {
    const sl_block *block = run->block;
    timeline *at = &pipeline->at;
    fetch(pipeline, run);
    moment done = {0};
    bool fused = false;
    size_t access = 0;
    for (size_t i = 0; i < block->instruction_count; i++) {
        const sl_instruction *instruction = &block->instructions[i];
        const float before = at->retired[MISSES];
        if (G_UNLIKELY(pipeline->cost.load_store)) {
            done = execute_in_steps(pipeline, run, i, access, &fused);
        } else {
            done = execute(pipeline, instruction, fused, block->accesses + access,
                           run->accesses + access);
            fused = instruction->fused && pipeline->cost.fuses;
        }
        access += instruction->access_count;
        if (i + 1 == block->instruction_count)
            follow_branch(pipeline, run, done);
        if (cycles)
            cycles[i] = at->retired[MISSES] - before;
    }
    if (at->dispatched[MISSES] > REBASE_CYCLES)
        rebase(pipeline);
}

void sl_pipeline_run(sl_pipeline *pipeline, const sl_block_run *run) {
    run_block(pipeline, run, NULL);
}

void sl_pipeline_run_charging(sl_pipeline *pipeline, const sl_block_run *run,
                              float cycles[SL_MOST_BLOCK_INSTRUCTIONS]) {
    run_block(pipeline, run, cycles);
}

void sl_pipeline_drain(sl_pipeline *pipeline) {
    pipeline->at.dispatched = pipeline->at.retired =
        later(pipeline->at.dispatched, pipeline->at.retired);
}

sl_cycle_split sl_pipeline_cycles(const sl_pipeline *pipeline) {
    double total[CAUSES];
    for (int lane = 0; lane < CAUSES; lane++)
        total[lane] = pipeline->origin[lane] + pipeline->at.retired[lane];
    return (sl_cycle_split){total[INSTRUCTIONS], total[DEPENDENCIES] - total[INSTRUCTIONS],
                            total[MISPREDICTIONS] - total[DEPENDENCIES],
                            total[MISSES] - total[MISPREDICTIONS]};
}

/* The copies had different amounts in flight at `before`, so a difference may dip below zero. */
sl_cycle_split sl_cycles_between(sl_cycle_split before, sl_cycle_split after) {
    const double total = sl_total_cycles(after) - sl_total_cycles(before);
    const double instructions = CLAMP(after.instructions - before.instructions, 0, total);
    const double dependencies =
        CLAMP(after.dependencies - before.dependencies, 0, total - instructions);
    const double rest = total - instructions - dependencies;
    const double misses = CLAMP(after.misses - before.misses, 0, rest);
    return (sl_cycle_split){instructions, dependencies, rest - misses, misses};
}
