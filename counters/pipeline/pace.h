/* Roughly how long code takes, from its first instructions on a typical core that never misses or
 * mispredicts. It is the same whatever machine is simulated. */
#ifndef SL_COUNTERS_PIPELINE_PACE_H
#define SL_COUNTERS_PIPELINE_PACE_H

#include "counters/pipeline/pipeline.h"

typedef struct {
    sl_pipeline *pipeline;
    uint64_t instructions;
} sl_pace;

sl_pace sl_pace_begin(void);
void sl_pace_clear(sl_pace *pace);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_pace, sl_pace_clear)

/* Once this is true, it ignores further blocks. */
bool sl_pace_is_known(const sl_pace *pace);

/* Allocates nothing. */
void sl_pace_add(sl_pace *pace, const sl_block_run *run);

/* How many instructions run in that time; infinite if it has seen none. */
double sl_pace_instructions_in(const sl_pace *pace, double cycles);

#endif
