/* Files what a counting worker replied with its cell.
 * A cell's details["counters"] has, by name or else by source, each source that is done with it. */
#ifndef SL_BENCH_COUNTING_FILING_PRIVATE_H
#define SL_BENCH_COUNTING_FILING_PRIVATE_H

#include "bench/results/results.h"

/* What one run of a cell's work counts. */
typedef struct {
    const json_t *counters; /* one source's, with any other settings that it simulates at once */
    bool own;               /* the first setting gives the cell's own counts */
} sl_count_pass;

bool sl_is_filed(const sl_cell *cell, sl_count_pass pass);

/* `reply` is one of sl_count_batch's. */
void sl_file_reply(sl_cell *cell, sl_count_pass pass, const json_t *reply);

/* Without a reason, it is for lack of time. */
void sl_file_absence(sl_cell *cell, sl_count_pass pass, const char *reason);

#endif
