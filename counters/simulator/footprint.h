/* Which bytes an access touched, from its words in the stream. */
#ifndef SL_COUNTERS_SIMULATOR_FOOTPRINT_H
#define SL_COUNTERS_SIMULATOR_FOOTPRINT_H

#include "counters/stream/stream.h"

#include <stddef.h>

enum { SL_MOST_EXTENTS = 32 }; /* every other element of 64 */

typedef struct {
    uint64_t address, bytes;
} sl_extent;

typedef struct {
    /* How many loads or stores it counts as: one for each element of a string or gather, and
     * otherwise one. */
    uint64_t transfers;
    size_t count;
    sl_extent extents[SL_MOST_EXTENTS];
} sl_footprint;

void sl_footprint_of(const sl_access *access, const sl_stream_word *words, sl_footprint *footprint);

#endif
