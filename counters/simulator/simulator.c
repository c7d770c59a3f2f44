#include "counters/simulator/simulator.h"

#include "counters/simulator/predictor.h"

enum {
    FLUSHED_BYTES = 64, /* by one instruction, whatever lines are simulated */
    /* Of the calls that are not counted, before the first that is: how much trains the predictor.
     * It would forget the start of a longer warm-up. */
    MOST_TRAINING = 3000000,
    FEW_BRANCHES = 14, /* one in more than so many instructions */
};

/* Most of a long stream is skipped, so that case has a loop of its own, without the others' tests.
 */
#define INLINED static inline __attribute__((always_inline))

/* What the predictor and the core model found in some instructions. */
typedef struct {
    double instructions, branches, branch_misses;
    sl_cycle_split cycles;
} findings;

struct sl_simulator {
    sl_hierarchy memory;
    sl_predictor *predictor;
    sl_pipeline *pipeline;
    sl_branch_log *branches;
    sl_sampling sampling;
    sl_sampling_phase logged_phase;
    bool starts_empty;
    const sl_observer *observer;

    bool counted, flushed; /* this call is; a line was, since the last counted call began */
    sl_simulated_counts counts;
    sl_simulated_counts call; /* the exact counts of this call, so far */
    uint64_t uncounted_instructions;
    findings window, total;
    uint64_t window_number, branch_misses;

    /* The last block waits here until the next shows where its branch went. */
    sl_block_run pending;
    sl_access_outcome outcomes[SL_MOST_BLOCK_ACCESSES];
};

sl_simulator *sl_simulator_new(const sl_simulator_setup *setup) {
    sl_simulator *simulator = g_new0(sl_simulator, 1);
    sl_hierarchy_init(&simulator->memory, &setup->memory);
    const sl_core core = setup->core ? *setup->core : sl_core_assumed();
    simulator->predictor =
        sl_predictor_new(core.predictor_capacity.value, core.predictor_history.value,
                         core.predictor_trusts_new.value > 0);
    simulator->pipeline = setup->core ? sl_pipeline_new(setup->core, setup->code_stays) : NULL;
    simulator->branches = setup->branches;
    simulator->starts_empty = setup->starts_empty;
    simulator->sampling = sl_sampling_begin(setup->sampling);
    simulator->pending.accesses = simulator->outcomes;
    return simulator;
}

void sl_simulator_free(sl_simulator *simulator) {
    if (!simulator)
        return;
    sl_hierarchy_clear(&simulator->memory);
    sl_predictor_free(simulator->predictor);
    g_clear_pointer(&simulator->pipeline, sl_pipeline_free);
    g_free(simulator);
}

/* The outcome of a hit is written only if it is `wanted`. */
INLINED void run_plain_access(sl_simulator *simulator, const sl_access *access, uint64_t address,
                              sl_access_outcome *outcome, bool wanted) {
    if (G_UNLIKELY(!sl_hierarchy_hit(&simulator->memory, address, access->bytes))) {
        *outcome = (sl_access_outcome){0};
        sl_hierarchy_access(&simulator->memory, address, access->bytes, outcome);
    } else if (wanted) {
        *outcome = (sl_access_outcome){address, access->bytes, .lines = 1};
    }
}

static void run_shaped_access(sl_simulator *simulator, const sl_access *access,
                              const sl_stream_word *words, sl_access_outcome *outcome) {
    *outcome = (sl_access_outcome){.address = words[0]};
    if (access->prefetch && access->shape == SL_SHAPE_PLAIN)
        sl_hierarchy_prefetch(&simulator->memory, words[0]);
    if (access->flush) {
        sl_hierarchy_flush(&simulator->memory, words[0] & -(uint64_t)FLUSHED_BYTES, FLUSHED_BYTES);
        simulator->flushed = true;
    }
    if (!access->loads && !access->stores)
        return;
    sl_footprint footprint;
    sl_footprint_of(access, words, &footprint);
    for (const sl_extent *part = footprint.extents; part < footprint.extents + footprint.count;
         part++)
        sl_hierarchy_access(&simulator->memory, part->address, part->bytes, outcome);
    /* The block's own totals count it once. */
    simulator->call.loads += access->loads ? footprint.transfers - 1 : 0;
    simulator->call.stores += access->stores ? footprint.transfers - 1 : 0;
    if (access->shape == SL_SHAPE_STRING && !access->second)
        simulator->call.string_elements += footprint.transfers;
}

INLINED void run_any_access(sl_simulator *simulator, const sl_access *access,
                            const sl_stream_word *words, sl_access_outcome *outcome) {
    if (access->shape == SL_SHAPE_PLAIN && (access->loads || access->stores))
        run_plain_access(simulator, access, *words, outcome, true);
    else
        run_shaped_access(simulator, access, words, outcome);
    simulator->call.read_modify_writes += access->loads && access->stores;
}

static void run_shaped_accesses(sl_simulator *simulator, const sl_block *block,
                                const sl_stream_word *words) {
    for (size_t i = 0; i < block->access_count; words += sl_access_words(&block->accesses[i++]))
        run_any_access(simulator, &block->accesses[i], words, &simulator->outcomes[i]);
}

static sl_miss_counts misses_since(const sl_miss_counts *before, sl_miss_counts now) {
    for (size_t level = 0; level < SL_CACHE_LEVELS; level++)
        now.fills[level] -= before->fills[level];
    now.demand_misses -= before->demand_misses;
    now.tlb_misses -= before->tlb_misses;
    now.page_walks -= before->page_walks;
    return now;
}

static void run_observed_accesses(sl_simulator *simulator, const sl_block *block,
                                  const sl_stream_word *words) {
    sl_seen_access seen;
    seen.block = block;
    for (size_t i = 0; i < block->access_count; words += sl_access_words(&block->accesses[i++])) {
        const sl_access *access = &block->accesses[i];
        const sl_miss_counts before = simulator->memory.misses;
        run_any_access(simulator, access, words, &simulator->outcomes[i]);
        seen.index = i;
        seen.outcome = simulator->outcomes[i];
        seen.misses = misses_since(&before, simulator->memory.misses);
        seen.footprint.count = seen.footprint.transfers = 0;
        if (access->loads || access->stores)
            sl_footprint_of(access, words, &seen.footprint);
        simulator->observer->access(simulator->observer->context, &seen);
    }
}

/* Returns the end of the record. */
INLINED const sl_stream_word *run_accesses(sl_simulator *simulator, const sl_block *block,
                                           const sl_stream_word *word, bool wanted, bool observed) {
    if (G_UNLIKELY(observed || !block->plain)) {
        (observed ? run_observed_accesses : run_shaped_accesses)(simulator, block, word);
        return word + block->words - 1;
    }
    sl_access_outcome *outcome = simulator->outcomes;
    for (const sl_access *access = block->accesses, *end = access + block->access_count;
         access < end; access++, word++, outcome += wanted)
        run_plain_access(simulator, access, *word, outcome, wanted);
    return word;
}

/* A vector scan mispredicts too seldom for a window to tell how often. It also has few branches, so
 * the predictor can afford to go on through the gap. A replay's log keeps to its plan. */
static bool predicts_through_gap(const sl_simulator *simulator) {
    return !simulator->branches &&
           simulator->window.branches * (double)FEW_BRANCHES < simulator->window.instructions;
}

static sl_sampling_phase phase_of(const sl_simulator *simulator) {
    if (simulator->counted && simulator->sampling.phase == SL_SKIPPING &&
        predicts_through_gap(simulator))
        return SL_TRAINING;
    if (simulator->counted)
        return simulator->sampling.phase;
    const bool trains =
        simulator->sampling.seen == 0
            ? simulator->uncounted_instructions + simulator->call.instructions < MOST_TRAINING
            : simulator->sampling.phase != SL_SKIPPING;
    return trains ? SL_TRAINING : SL_SKIPPING;
}

/* Each break in the log costs a replay a few mispredictions, so it leaves out what runs between the
 * counted calls. */
static bool logs_branches(const sl_simulator *simulator) {
    return simulator->branches && (simulator->counted || simulator->sampling.seen == 0);
}

static void show_block(sl_simulator *simulator, bool timed) {
    float cycles[SL_MOST_BLOCK_INSTRUCTIONS];
    if (timed)
        sl_pipeline_run_charging(simulator->pipeline, &simulator->pending, cycles);
    simulator->observer->block(simulator->observer->context, &simulator->pending,
                               timed ? cycles : NULL);
}

static void finish_pending(sl_simulator *simulator, uintptr_t next, bool modelled) {
    sl_block_run *run = &simulator->pending;
    const sl_block *block = run->block;
    if (!block)
        return;
    run->next = next;
    run->taken =
        block->branch == SL_CONDITIONAL ? next != block->end : block->branch != SL_NO_BRANCH;
    run->mispredicted = sl_predictor_misses(simulator->predictor, block, run->taken, next);
    simulator->branch_misses += run->mispredicted;
    if (G_UNLIKELY(simulator->observer && simulator->observer->block))
        show_block(simulator, modelled && simulator->pipeline);
    else if (modelled && simulator->pipeline)
        sl_pipeline_run(simulator->pipeline, run);
    if (logs_branches(simulator))
        sl_branch_log_add(simulator->branches, run);
}

/* Out of line and cold, so that the loop below keeps its state in registers. */
__attribute__((noinline, cold)) static uint64_t miss(sl_hierarchy *memory, uint64_t address,
                                                     uint64_t bytes, uint64_t clock) {
    memory->caches[SL_FROM_L1].clock = clock;
    sl_hierarchy_access(memory, address, bytes, &(sl_access_outcome){0});
    return memory->caches[SL_FROM_L1].clock;
}

/* Takes plain blocks to the caches alone, and stops at any other. */
__attribute__((noinline)) static const sl_stream_word *
skip_plain_records(sl_hierarchy *memory, const sl_stream_word *word, const sl_stream_word *to,
                   sl_block_tally *total) {
    uint64_t clock = memory->caches[SL_FROM_L1].clock;
    sl_block_tally sum = *total;
    while (word < to && sl_stream_block(word)->plain) {
        const sl_block *block = sl_stream_block(word++);
        sum += block->tally;
        for (const sl_access *access = block->accesses, *end = access + block->access_count;
             access < end; access++, word++) {
            /* Working out where the record ends would make each wait for the one before. */
            __asm__("" : "+r"(word));
            if (!sl_hierarchy_hit_at(memory, *word, access->bytes, &clock))
                clock = miss(memory, *word, access->bytes, clock);
        }
    }
    memory->caches[SL_FROM_L1].clock = clock;
    *total = sum;
    return word;
}

/* Stops after `most` instructions, unless it is skipping. Returns where it stopped. */
INLINED const sl_stream_word *run_records(sl_simulator *simulator, const sl_stream_word *record,
                                          const sl_stream_word *to, sl_sampling_phase phase,
                                          uint64_t most, bool observed) {
    sl_block_tally sum = {0}; /* a buffer is too short to overflow it */
    while (record < to && (phase == SL_SKIPPING || sum[SL_TALLY_INSTRUCTIONS] < most)) {
        const sl_block *block = sl_stream_block(record);
        if (phase == SL_SKIPPING && !observed && block->plain) {
            record = skip_plain_records(&simulator->memory, record, to, &sum);
            continue;
        }
        if (phase != SL_SKIPPING) {
            finish_pending(simulator, block->start, phase == SL_MODELLING);
            simulator->pending.block = block;
        }
        sum += block->tally;
        record = run_accesses(simulator, block, record + 1, phase != SL_SKIPPING, observed);
    }
    simulator->call.instructions += sum[SL_TALLY_INSTRUCTIONS];
    simulator->call.loads += sum[SL_TALLY_LOADS];
    simulator->call.stores += sum[SL_TALLY_STORES];
    simulator->call.branches += sum[SL_TALLY_BRANCHES];
    return record;
}

static findings running_totals(const sl_simulator *simulator) {
    return (findings){(double)simulator->call.instructions, (double)simulator->call.branches,
                      (double)simulator->branch_misses,
                      simulator->pipeline ? sl_pipeline_cycles(simulator->pipeline)
                                          : (sl_cycle_split){0}};
}

static void add_findings(findings *sum, const findings *more, double times) {
    sum->instructions += times * more->instructions;
    sum->branches += times * more->branches;
    sum->branch_misses += times * more->branch_misses;
    sum->cycles.instructions += times * more->cycles.instructions;
    sum->cycles.dependencies += times * more->cycles.dependencies;
    sum->cycles.mispredictions += times * more->cycles.mispredictions;
    sum->cycles.misses += times * more->cycles.misses;
}

/* What is not modelled is taken to run as the window before it did. */
static void account(sl_simulator *simulator, const findings *before) {
    findings found = running_totals(simulator);
    add_findings(&found, before, -1);
    if (simulator->sampling.phase != SL_MODELLING) {
        findings gap = {0};
        add_findings(&gap, &simulator->window, found.instructions / simulator->window.instructions);
        if (predicts_through_gap(simulator)) {
            gap.branch_misses = found.branch_misses;
            simulator->counts.predicted_instructions += (uint64_t)found.instructions;
        }
        add_findings(&simulator->total, &gap, 1);
        return;
    }
    if (simulator->window_number != simulator->sampling.windows)
        simulator->window = (findings){0};
    simulator->window_number = simulator->sampling.windows;
    add_findings(&simulator->window, &found, 1);
    add_findings(&simulator->total, &found, 1);
}

static void break_log(sl_simulator *simulator) {
    const sl_sampling_phase phase = phase_of(simulator);
    if (!logs_branches(simulator) || phase == simulator->logged_phase)
        return;
    sl_branch_log_break(simulator->branches, phase == SL_MODELLING);
    simulator->logged_phase = phase;
}

static const sl_stream_word *run_phase(sl_simulator *simulator, const sl_stream_word *from,
                                       const sl_stream_word *to) {
    const sl_sampling_phase phase = phase_of(simulator);
    const sl_sampling *sampling = &simulator->sampling;
    if (phase != SL_SKIPPING)
        return run_records(simulator, from, to, phase,
                           simulator->counted ? sampling->phase_end - sampling->seen : UINT64_MAX,
                           simulator->observer);
    simulator->pending.block = NULL;
    return simulator->observer ? run_records(simulator, from, to, SL_SKIPPING, 0, true)
                               : run_records(simulator, from, to, SL_SKIPPING, 0, false);
}

void sl_simulator_read(void *context, const sl_stream_word *from, const sl_stream_word *to) {
    sl_simulator *simulator = context;
    while (from < to) {
        const findings before = running_totals(simulator);
        const uint64_t instructions_before = simulator->call.instructions;
        from = run_phase(simulator, from, to);
        if (simulator->counted) {
            account(simulator, &before);
            sl_sampling_advance(&simulator->sampling,
                                simulator->call.instructions - instructions_before);
        }
        break_log(simulator);
    }
}

void sl_simulator_expect(sl_simulator *simulator, uint64_t instructions) {
    sl_sampling_expect(&simulator->sampling, instructions);
}

void sl_simulator_show(sl_simulator *simulator, const sl_observer *observer) {
    simulator->observer = observer;
}

void sl_simulator_begin_call(sl_simulator *simulator, bool counted) {
    if (simulator->starts_empty)
        sl_hierarchy_empty(&simulator->memory);
    simulator->counted = counted;
    simulator->call = (sl_simulated_counts){0};
    simulator->memory.misses = (sl_miss_counts){0};
    break_log(simulator);
    /* A cold search is timed alone, between fences. */
    if (counted && simulator->flushed && simulator->pipeline)
        sl_pipeline_drain(simulator->pipeline);
    simulator->flushed &= !counted;
}

static void add_call(sl_simulated_counts *counts, const sl_simulated_counts *call,
                     const sl_miss_counts *misses) {
    counts->instructions += call->instructions;
    counts->loads += call->loads;
    counts->stores += call->stores;
    counts->branches += call->branches;
    counts->read_modify_writes += call->read_modify_writes;
    counts->string_elements += call->string_elements;
    for (size_t level = 0; level < SL_CACHE_LEVELS; level++)
        counts->misses.fills[level] += misses->fills[level];
    counts->misses.demand_misses += misses->demand_misses;
    counts->misses.tlb_misses += misses->tlb_misses;
    counts->misses.page_walks += misses->page_walks;
}

void sl_simulator_end_call(sl_simulator *simulator) {
    const findings before = running_totals(simulator);
    const bool modelled = phase_of(simulator) == SL_MODELLING;
    finish_pending(simulator, 0, modelled);
    simulator->pending.block = NULL;
    if (modelled)
        account(simulator, &before);
    if (simulator->counted)
        add_call(&simulator->counts, &simulator->call, &simulator->memory.misses);
    else
        simulator->uncounted_instructions += simulator->call.instructions;
    simulator->call = (sl_simulated_counts){0};
}

sl_simulated_counts sl_simulator_counts(const sl_simulator *simulator) {
    sl_simulated_counts counts = simulator->counts;
    counts.modelled_instructions = simulator->sampling.modelled;
    counts.predicted_instructions += simulator->sampling.modelled;
    counts.branch_misses = simulator->total.branch_misses;
    counts.cycles = sl_cycles_between((sl_cycle_split){0}, simulator->total.cycles);
    return counts;
}

uint64_t sl_simulator_uncounted_instructions(const sl_simulator *simulator) {
    return simulator->uncounted_instructions;
}
