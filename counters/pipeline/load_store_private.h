/* What the traced instructions would be on a load/store architecture, such as MIPS. */
#ifndef SL_COUNTERS_PIPELINE_LOAD_STORE_PRIVATE_H
#define SL_COUNTERS_PIPELINE_LOAD_STORE_PRIVATE_H

#include "counters/stream/block.h"

#include <stddef.h>

/* Two more registers, which carry values from one step to the next. */
enum { ADDRESS_REGISTER = SL_REGISTERS, VALUE_REGISTER, MODELLED_REGISTERS };

/* At most a shift, an add, a load, the operation and a store. */
typedef struct {
    sl_instruction instructions[5];
    sl_access accesses[2];
    size_t count;
} sl_simple_steps;

/* The steps of the block's instruction `index`, whose accesses these are. An address is a register
 * plus a constant, only loads and stores touch memory, and only a compare joins its branch. */
void sl_split_into_steps(const sl_block *block, size_t index, const sl_access *accesses,
                         sl_simple_steps *steps);

/* Whether an instruction of the block could move behind its branch, into a delay slot. */
bool sl_fills_delay_slot(const sl_block *block);

#endif
