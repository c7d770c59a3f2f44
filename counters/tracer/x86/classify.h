/* Which class of operation an x86-64 instruction is, for the core model. */
#ifndef SL_COUNTERS_TRACER_X86_CLASSIFY_H
#define SL_COUNTERS_TRACER_X86_CLASSIFY_H

#include "counters/stream/block.h"

#include <Zydis/Zydis.h>

/* Sets the operation of an instruction whose registers and accesses are described, and takes away
 * the sources of a zeroing idiom. It runs in a signal handler, so it must not allocate. */
void sl_classify(const ZydisDecodedInstruction *zydis, const ZydisDecodedOperand *operands,
                 sl_instruction *described);

/* Whether it can fuse with a conditional branch that follows it. */
bool sl_can_fuse(const ZydisDecodedInstruction *zydis);

#endif
