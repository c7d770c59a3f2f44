/* Reads a stream: counts it, and feeds it to the caches, the predictor and the core model.
 * The counts and the caches take all of it. The other two may be sampled. */
#ifndef SL_COUNTERS_SIMULATOR_SIMULATOR_H
#define SL_COUNTERS_SIMULATOR_SIMULATOR_H

#include "counters/pipeline/pipeline.h"
#include "counters/replay/branch_log.h"
#include "counters/simulator/observer.h"
#include "counters/simulator/sampling.h"

typedef struct {
    sl_hierarchy_setup memory;
    sl_sampling_plan sampling;
    const sl_core *core;     /* NULL for no cycles */
    sl_branch_log *branches; /* if set, takes the branches that the predictor sees */
    bool code_stays;         /* see sl_pipeline_new */
    bool starts_empty;       /* its caches, at each call */
} sl_simulator_setup;

typedef struct {
    /* A `rep` is one instruction. Each of its elements is a load or a store, or both. */
    uint64_t instructions, loads, stores;
    uint64_t branches;           /* of every kind: jumps, calls and returns too */
    uint64_t read_modify_writes; /* each is both a load and a store */
    uint64_t string_elements;
    sl_miss_counts misses;

    double branch_misses;
    sl_cycle_split cycles;
    uint64_t predicted_instructions, modelled_instructions; /* what those two were scaled up from */
} sl_simulated_counts;

typedef struct sl_simulator sl_simulator;

sl_simulator *sl_simulator_new(const sl_simulator_setup *setup);
void sl_simulator_free(sl_simulator *simulator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_simulator, sl_simulator_free)

/* Before the first counted call: see sl_sampling_expect. */
void sl_simulator_expect(sl_simulator *simulator, uint64_t instructions);

/* Around each traced call. One that is not counted only warms the caches and the predictor. */
void sl_simulator_begin_call(sl_simulator *simulator, bool counted);
void sl_simulator_end_call(sl_simulator *simulator);

/* Between calls: who sees those that follow; NULL for nobody. */
void sl_simulator_show(sl_simulator *simulator, const sl_observer *observer);

/* An sl_stream_reader, whose context is the simulator. */
void sl_simulator_read(void *context, const sl_stream_word *from, const sl_stream_word *to);

sl_simulated_counts sl_simulator_counts(const sl_simulator *simulator);

/* Of the calls that were not counted. */
uint64_t sl_simulator_uncounted_instructions(const sl_simulator *simulator);

#endif
