/* The one rule for ranks and ties. */
#ifndef SL_STATS_RANKS_H
#define SL_STATS_RANKS_H

#include "analysis/stats/timing.h"

typedef struct {
    const GArray *times; /* of sl_round_time; empty if it was not timed */
    bool twin;           /* it shares another's machine code, so it adds no comparison */
    void *owner;
    double order; /* set: its time, free of drift between the rounds that it and the others ran */
    size_t rank;  /* set: 1, 1, 3, ...; 0 if it was not timed */
} sl_ranked;

/* Sorts an array of sl_ranked, fastest first. Each shares the rank of the last one to open a rank,
 * unless sl_times_are_slower shows it to be slower than that one. */
void sl_rank(GArray *rivals);

#endif
