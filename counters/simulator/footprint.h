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

/* It in pieces, one at a time: the elements of a string, and otherwise its extents. */
static inline uint64_t sl_footprint_pieces(const sl_access *access, const sl_footprint *footprint) {
    return access->shape == SL_SHAPE_STRING ? footprint->transfers : footprint->count;
}

static inline sl_extent sl_footprint_piece(const sl_access *access, const sl_footprint *footprint,
                                           uint64_t piece) {
    return access->shape == SL_SHAPE_STRING
               ? (sl_extent){footprint->extents[0].address + piece * access->bytes, access->bytes}
               : footprint->extents[piece];
}

#endif
