/* A dataflow model of a core: when each instruction is dispatched, starts and completes.
 * Caches and the predictor are not here: each block arrives with their verdicts. */
#ifndef SL_COUNTERS_PIPELINE_PIPELINE_H
#define SL_COUNTERS_PIPELINE_PIPELINE_H

#include "counters/core/core.h"
#include "counters/stream/stream.h"

typedef struct sl_pipeline sl_pipeline;

/* Kernels are timed at four offsets in a cache line, so the model moves their code likewise as it
 * goes, unless `code_stays`. */
sl_pipeline *sl_pipeline_new(const sl_core *core, bool code_stays);
void sl_pipeline_free(sl_pipeline *pipeline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_pipeline, sl_pipeline_free)

/* Allocates nothing, so a signal handler may call it. A line from main memory costs the same as
 * one from the last level: the model claims nothing for what lies beyond. */
void sl_pipeline_run(sl_pipeline *pipeline, const sl_block_run *run);

/* The same, and gives each of the block's instructions the cycles by which it put off retirement.
 * So a wait goes to the instruction that was waited for, and the refill after a misprediction to
 * its branch. They are never negative, and add up to the growth of sl_pipeline_cycles. */
void sl_pipeline_run_charging(sl_pipeline *pipeline, const sl_block_run *run,
                              float cycles[SL_MOST_BLOCK_INSTRUCTIONS]);

/* Lets everything complete before the next block starts, as a fence would. */
void sl_pipeline_drain(sl_pipeline *pipeline);

/* Cycles by cause. Each is what the model adds when that cause joins those before it. */
typedef struct {
    double instructions;   /* dispatch, execution ports and taken branches alone */
    double dependencies;   /* waiting for operands */
    double mispredictions; /* refilling the pipeline */
    double misses;         /* of the caches and TLBs */
} sl_cycle_split;

/* Running totals up to the last retired instruction; cheap. */
sl_cycle_split sl_pipeline_cycles(const sl_pipeline *pipeline);

/* The cycles between two such totals. No cause is negative, and the sum is kept. */
sl_cycle_split sl_cycles_between(sl_cycle_split before, sl_cycle_split after);

static inline double sl_total_cycles(sl_cycle_split split) {
    return split.instructions + split.dependencies + split.mispredictions + split.misses;
}

#endif
