/* Measures mispredictions without a PMU: plays a log's branches to this CPU's own predictor, and
 * divides the time that they lose by the cost of one misprediction. */
#ifndef SL_COUNTERS_REPLAY_REPLAY_H
#define SL_COUNTERS_REPLAY_REPLAY_H

#include "counters/replay/branch_log.h"
#include "system/error.h"

typedef struct {
    double misses, low, high; /* in the log's counted stretches, with a 95% interval */
    double miss_cycles;       /* what one cost in the replay, which is more than in a search */
    size_t tries;
    bool shared; /* patience ran out, and some of it was timed while the core was shared */
} sl_replayed;

/* It is a timing, so run it pinned and with nothing else at work. While the core is narrower than
 * `full_width` (sl_core's nop_width) it tries again, for up to `patience` seconds. x86-64 only. */
bool sl_replay(const sl_branch_log *log, double full_width, double patience, sl_replayed *replayed,
               GError **error);

#endif
