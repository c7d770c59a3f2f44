#include "counters/pipeline/pace.h"

#include <math.h>

enum { ENOUGH_INSTRUCTIONS = 100000 };

sl_pace sl_pace_begin(void) {
    const sl_core core = sl_core_assumed();
    return (sl_pace){.pipeline = sl_pipeline_new(&core, true)};
}

void sl_pace_clear(sl_pace *pace) {
    g_clear_pointer(&pace->pipeline, sl_pipeline_free);
}

bool sl_pace_is_known(const sl_pace *pace) {
    return pace->instructions >= ENOUGH_INSTRUCTIONS;
}

void sl_pace_add(sl_pace *pace, const sl_block_run *run) {
    if (sl_pace_is_known(pace))
        return;
    sl_access_outcome hits[SL_MOST_BLOCK_ACCESSES];
    for (size_t i = 0; i < run->block->access_count; i++)
        hits[i] = (sl_access_outcome){run->accesses[i].address, .bytes = 1, .lines = 1};
    sl_pipeline_run(pace->pipeline,
                    &(sl_block_run){.block = run->block, .accesses = hits, .taken = run->taken});
    pace->instructions += run->block->instruction_count;
}

/* To an eighth of a cycle an instruction, so that where the stack lies does not move it. */
double sl_pace_instructions_in(const sl_pace *pace, double cycles) {
    const double taken = sl_total_cycles(sl_pipeline_cycles(pace->pipeline));
    return pace->instructions ? 8 * cycles / ceil(8 * taken / (double)pace->instructions)
                              : INFINITY;
}
