#include "counters/pipeline/pipeline.h"

#include "counters/core/contention.h"
#include "counters/pipeline/costs_private.h"
#include "counters/pipeline/load_store_private.h"
#include "system/aligned.h"

#include <string.h>

enum { LINE_BYTES = 64, WORD_BYTES = 8, WIDE_VECTOR_BYTES = 64 };
enum { LARGEST_WINDOW = 1024, LARGEST_LOAD_QUEUE = 256 };
enum { FETCH_LEAD_CYCLES = 16, CODE_OFFSET_BYTES = 16, BLOCKS_AT_AN_OFFSET = 509 };
enum { RECENT_LINES = 64, RECENT_STORES = 256, PREFETCH_LINES = 16 };
enum { CONTENDING_SLOTS = 96 }; /* about what a scheduler holds */

#define REBASE_CYCLES 12000.0F
#define INLINED static inline __attribute__((always_inline))

/* Nothing but moments, so that all can be moved back together. */
typedef struct {
    moment fetched, dispatched, retired;
    moment register_ready[MODELLED_REGISTERS];
    moment port_free[PORTS];
    moment slot_retired[LARGEST_WINDOW];      /* the reorder buffer, as a ring */
    moment load_released[LARGEST_LOAD_QUEUE]; /* and the load queue */
    moment fill_free;                         /* the path that brings lines into the L1 */
    moment line_ready[RECENT_LINES];
    moment store_ready[RECENT_STORES];
} timeline;

/* Cycles of work since contention was last charged. */
typedef struct {
    float ports[PORTS], dispatch, fetch;
    unsigned first_slot;
} demand;

/* The code since the last taken branch. */
typedef struct {
    unsigned slots;
    float crossings, charged; /* cycles */
} straight_run;

struct sl_pipeline {
    core_costs cost;
    timeline at;
    demand busy;
    straight_run straight;
    uint64_t line[RECENT_LINES], stored_word[RECENT_STORES]; /* whose those moments are */
    unsigned stored_slot[RECENT_STORES];
    uint64_t last_stored_line;
    unsigned next_slot, next_load;
    uint64_t blocks;
    bool code_moves;
    double origin[CAUSES]; /* what the moments are counted from */
};

sl_pipeline *sl_pipeline_new(const sl_core *core, bool code_stays) {
    sl_pipeline *pipeline = sl_aligned_alloc(sizeof *pipeline, LINE_BYTES);
    memset(pipeline, 0, sizeof *pipeline);
    pipeline->code_moves = !code_stays;
    sl_costs_of_core(core, &pipeline->cost);
    return pipeline;
}

void sl_pipeline_free(sl_pipeline *pipeline) {
    free(pipeline);
}

/* A port is a leaky bucket: it serves in program order, one user in each interval. */
static inline moment take_turn(sl_pipeline *pipeline, port_turn turn, moment dispatched) {
    if (turn.port == NO_PORT)
        return dispatched;
    moment *const free = &pipeline->at.port_free[turn.port];
    pipeline->busy.ports[turn.port] += turn.interval;
    return *free = later(*free + turn.interval, dispatched);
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

static inline float turns_of(const sl_access *access, const sl_access_outcome *outcome) {
    return access->shape == SL_SHAPE_GATHER ? (float)access->elements : outcome->lines > 1 ? 2 : 1;
}

/* Stores to one line can be written together. */
static inline moment start_store(sl_pipeline *pipeline, const sl_access *access,
                                 const sl_access_outcome *outcome, bool vector, moment dispatched) {
    const core_costs *cost = &pipeline->cost;
    const uint64_t line = outcome->address / LINE_BYTES;
    const float turns = turns_of(access, outcome);
    float interval =
        line == pipeline->last_stored_line ? cost->store_interval : cost->scattered_store_interval;
    pipeline->last_stored_line = line;
    moment start = dispatched;
    if (vector) {
        const port_turn data = cost->vector_store[access->bytes == WIDE_VECTOR_BYTES];
        if (data.port == STORE_PORT)
            interval = MAX(interval, data.interval);
        else
            start = take_turn(pipeline, data, dispatched);
    }
    return later(start, take_turn(pipeline, (port_turn){STORE_PORT, turns * interval}, dispatched));
}

static inline moment start_load(sl_pipeline *pipeline, const sl_access *access,
                                const sl_access_outcome *outcome, bool vector, bool forwarded,
                                moment dispatched) {
    const core_costs *cost = &pipeline->cost;
    const port_turn turn = {LOAD_PORT, turns_of(access, outcome) * cost->load_interval};
    const moment start = take_turn(pipeline, turn, dispatched);
    if (!vector)
        return start;
    const bool wide = access->bytes == WIDE_VECTOR_BYTES;
    const float plain = cost->vector_load_interval[wide];
    const float hindered = outcome->lines > 1 ? cost->split_interval[wide]
                           : forwarded        ? cost->forwarded_interval
                                              : 0;
    const port_turn vector_turn = {VECTOR_LOAD_PORT, MAX(plain, hindered)};
    return later(start, take_turn(pipeline, vector_turn, dispatched));
}

/* Returns when a load's value is there, or when a store knows its address. */
INLINED moment access_memory(sl_pipeline *pipeline, const sl_instruction *instruction,
                             const sl_access *access, const sl_access_outcome *outcome,
                             moment dispatched) {
    const core_costs *cost = &pipeline->cost;
    timeline *at = &pipeline->at;
    const bool vector = instruction->width > WORD_BYTES && !access->prefetch;
    const port_turn address = {ADDRESS_PORT, turns_of(access, outcome) * cost->address_interval};
    moment start = ready_of(at, access->registers, access->register_count,
                            take_turn(pipeline, address, dispatched));
    if (access->stores)
        start = later(start, start_store(pipeline, access, outcome, vector, dispatched));
    if (access->stores && !access->loads) {
        await_line(pipeline, outcome, dispatched, start);
        return start;
    }
    const uint64_t word = outcome->address / WORD_BYTES;
    const size_t place = word % RECENT_STORES;
    const bool forwarded = pipeline->stored_word[place] == word &&
                           pipeline->next_slot - pipeline->stored_slot[place] < cost->window;
    start = later(start, start_load(pipeline, access, outcome, vector, forwarded, dispatched));
    const moment present = await_line(pipeline, outcome, dispatched, start);
    moment loaded = (access->loads ? present : start) + load_latency(cost, access, vector);
    if (outcome->lines > 1)
        loaded += cost->split_load;
    if (forwarded)
        loaded = later(loaded, at->store_ready[place]);
    at->load_released[pipeline->next_load++ % LARGEST_LOAD_QUEUE] =
        felt_with(DEPENDENCIES, loaded + cost->load_release);
    return access->loads ? loaded : start;
}

static inline void note_store(sl_pipeline *pipeline, const sl_access_outcome *outcome,
                              moment done) {
    const uint64_t word = outcome->address / WORD_BYTES;
    pipeline->stored_word[word % RECENT_STORES] = word;
    pipeline->stored_slot[word % RECENT_STORES] = pipeline->next_slot;
    pipeline->at.store_ready[word % RECENT_STORES] =
        felt_with(DEPENDENCIES, done + pipeline->cost.forwarding);
}

/* A `rep` is microcode, which holds up dispatch for as long as it runs. */
static moment string_cycles(const core_costs *cost, const sl_access_outcome *outcome) {
    const moment line =
        later((moment){0} + cost->string_line, cost->line_interval[outcome->supplier]);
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
        pipeline->busy.dispatch += operation->dispatch;
    }
    if (count && (accesses->loads || accesses->prefetch)) {
        const unsigned oldest = (pipeline->next_load - cost->load_queue) % LARGEST_LOAD_QUEUE;
        dispatched = later(dispatched, at->load_released[oldest]);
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

    /* A fused pair has the first one's latency and the branch's port. A compare needs no other. */
    moment done = start;
    if (!(instruction->fused && cost->fuses && instruction->result_count == 1))
        done = later(done, later(take_turn(pipeline, operation->own, dispatched),
                                 take_turn(pipeline, operation->shared, dispatched)));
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

/* Fetch runs ahead of dispatch, but only a little. */
static inline void await_fetch(timeline *at) {
    at->dispatched = later(at->dispatched, at->fetched);
    at->fetched = later(at->fetched, at->dispatched - (float)FETCH_LEAD_CYCLES);
}

static inline unsigned lines_crossed(sl_pipeline *pipeline, const sl_block_run *run) {
    const uint64_t turn = pipeline->code_moves ? pipeline->blocks++ / BLOCKS_AT_AN_OFFSET : 0;
    const uintptr_t offset = turn * CODE_OFFSET_BYTES % LINE_BYTES;
    const uintptr_t reached = run->block->end - run->taken + offset;
    return (unsigned)(reached / LINE_BYTES - (run->block->start + offset) / LINE_BYTES);
}

/* A cycle of fetch ends at a taken branch, at the end of a line, or when it is full. Lines and
 * slots are different stages' limits, so straight code pays only for the greater. */
static inline void charge_fetch(sl_pipeline *pipeline, const sl_block_run *run, unsigned slots) {
    const core_costs *cost = &pipeline->cost;
    straight_run *straight = &pipeline->straight;
    straight->slots += slots;
    straight->crossings += (float)lines_crossed(pipeline, run) * cost->crossing_interval;
    const unsigned full_cycles = (straight->slots - run->taken) / cost->fetch_width;
    const float due = MAX(straight->crossings, (float)full_cycles);
    float cycles = due - straight->charged;
    straight->charged = due;
    if (run->taken)
        cycles += cost->taken_interval + (run->block->branch > SL_JUMP ? cost->call_delay : 0);
    if (run->taken || run->mispredicted)
        *straight = (straight_run){0};
    pipeline->at.fetched += cycles;
    pipeline->busy.fetch += cycles;
}

/* Holds up everything but the chains of operands. The limits of the front end count as one port,
 * and so do the memory's, since the same instructions pass through them all. */
static void charge_contention(sl_pipeline *pipeline) {
    demand *busy = &pipeline->busy;
    timeline *at = &pipeline->at;
    float *const memory = &busy->ports[LOAD_PORT];
    for (unsigned port = LOAD_PORT; port < PORTS; port++)
        *memory = MAX(*memory, busy->ports[port]);
    busy->ports[NO_PORT] = MAX(busy->dispatch, busy->fetch);
    const float lost =
        ticked(sl_contended_cycles(busy->ports, LOAD_PORT + 1, pipeline->cost.contention_power));
    at->fetched += lost;
    at->dispatched += lost;
    for (unsigned port = 0; port < PORTS; port++)
        at->port_free[port] += lost;
    *busy = (demand){.first_slot = pipeline->next_slot};
}

static inline void follow_branch(sl_pipeline *pipeline, const sl_block_run *run, moment resolved) {
    const core_costs *cost = &pipeline->cost;
    timeline *at = &pipeline->at;
    if (cost->delay_slot && run->block->branch != SL_NO_BRANCH && !sl_fills_delay_slot(run->block))
        at->dispatched += cost->operations[0][SL_OP_NONE].dispatch;
    if (run->taken) {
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
    const unsigned first_slot = pipeline->next_slot;
    await_fetch(at);
    if (pipeline->cost.contention_power > 0 &&
        first_slot - pipeline->busy.first_slot >= CONTENDING_SLOTS)
        charge_contention(pipeline);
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
        if (i + 1 == block->instruction_count) {
            charge_fetch(pipeline, run, pipeline->next_slot - first_slot);
            follow_branch(pipeline, run, done);
        }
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
