/* Instructions as ChampSim reads them. */
#ifndef SL_COUNTERS_TRACED_CHAMPSIM_H
#define SL_COUNTERS_TRACED_CHAMPSIM_H

#include "counters/simulator/footprint.h"

/* As it lies in a trace, in native byte order. A register or address of 0 is unused. */
typedef struct {
    uint64_t address;
    uint8_t is_branch, taken;
    uint8_t results[2], sources[4];
    uint64_t stores[2], loads[4];
} sl_champsim_record;

_Static_assert(sizeof(sl_champsim_record) == 64, "ChampSim reads 64 bytes at a time");

/* Gives `take` a record for each instruction of the block, and for each element of a string or a
 * gather. `footprints` are those of the block's accesses, whose addresses gain `offset`. */
void sl_champsim_records(const sl_block_run *run, const sl_footprint *footprints, uint64_t offset,
                         void (*take)(void *context, const sl_champsim_record *record),
                         void *context);

#endif
