/* A piece of work, as the counter sources know it. */
#ifndef SL_COUNTERS_WORK_H
#define SL_COUNTERS_WORK_H

#include "counters/model/model.h"

#include <stdbool.h>

/* `sets` sets of `pieces` pieces each, numbered straight through. Exact sources count the first
 * set; hardware rotates through them all and gives the mean of a set. Only `run` is counted. */
typedef struct {
    size_t pieces, sets;
    void (*warm)(void *context);                 /* once, before all else; or NULL */
    void (*settle)(void *context, size_t piece); /* before each piece; NULL runs them in a row */
    void (*run)(void *context, size_t first, size_t count);
    /* What the pieces that ran since the last call found, folded into a word; or NULL. */
    uint64_t (*take_answer)(void *context);
    void *context;
    size_t warm_ups_long; /* about how many times as long as `warm` the first set is; or 0 */

    /* What a simulator may want to know. Each may be left out. */
    bool cold;                    /* `settle` flushes all that a piece is given */
    sl_range regions[SL_REGIONS]; /* of the first piece */
    sl_range huge;                /* memory with pages of another size than the system's, */
    size_t huge_page_bytes;       /* which is this */
} sl_work;

#endif
