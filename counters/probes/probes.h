/* Small pieces of work whose counts are known beforehand. */
#ifndef SL_COUNTERS_PROBES_PROBES_H
#define SL_COUNTERS_PROBES_PROBES_H

#include "counters/work.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    SL_PROBE_LOOP,  /* two instructions a step, one of them a branch */
    SL_PROBE_COINS, /* a branch on a fresh random bit each step: half are mispredicted */
    SL_PROBE_CHASE, /* a load each step, round a ring of lines in random order */
} sl_probe_kind;

typedef struct {
    sl_probe_kind kind;
    uint64_t steps;
    size_t lines, stride; /* of a chase's ring */
    bool flushed;         /* the ring starts in no real cache; else a whole lap comes first */

    uint64_t coins; /* the state of their generator */
    void *ring, *at;
} sl_probe;

/* Makes the ring of a probe whose first fields are set. False without memory. */
bool sl_probe_init(sl_probe *probe);
void sl_probe_clear(sl_probe *probe);

sl_work sl_probe_work(sl_probe *probe);

#endif
