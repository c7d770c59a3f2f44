#ifndef SL_COUNTERS_REPLAY_BRANCH_LOG_PRIVATE_H
#define SL_COUNTERS_REPLAY_BRANCH_LOG_PRIVATE_H

#include "counters/replay/branch_log.h"

/* A chunk is timed as a whole: long beside the clock's step, short beside a change of its rate. */
enum { CHUNK_STEPS = 1 << 15, MOST_CHUNKS = 2048, MOST_SITES = 1 << 14, NO_SITE = UINT16_MAX };

/* One branch instruction. */
typedef struct {
    uintptr_t address;
    uint16_t successor[2]; /* the next branch to run, if it is not taken and if it is */
    bool conditional;
    bool indirect; /* it was seen to have several successors */
} branch_site;

/* One run of a branch: its site, doubled, plus 1 if it was taken. */
typedef uint16_t branch_step;

typedef struct {
    size_t first, steps;
    bool counted;
} log_chunk;

struct sl_branch_log {
    branch_step *steps;
    size_t step_count, most_steps;
    branch_site sites[MOST_SITES];
    size_t site_count;
    uint16_t site_table[2 * MOST_SITES]; /* open addressing; a site's number plus 1 */
    log_chunk chunks[MOST_CHUNKS];
    size_t chunk_count;
    bool counting, broken, full;
    uint64_t branches, modelled_misses;
};

#endif
