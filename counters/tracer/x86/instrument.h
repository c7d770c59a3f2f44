/* Copies one instruction, with code around it that logs what it accesses. That code changes no
 * flag, and puts nothing on the traced stack. */
#ifndef SL_COUNTERS_TRACER_X86_INSTRUMENT_H
#define SL_COUNTERS_TRACER_X86_INSTRUMENT_H

#include "counters/tracer/x86/decode.h"
#include "counters/tracer/x86/emit.h"

typedef struct {
    sl_emitter *out;
    /* Two registers that the block does not use. The first points at the block's record. */
    ZydisRegister record, scratch;
    uint64_t *spill;       /* room for a third, for the length of one instruction */
    uintptr_t thread_base; /* of the FS segment */
    unsigned words;        /* of the record, so far */
} sl_instrumenter;

/* A branch is logged, but not copied. */
void sl_instrument(sl_instrumenter *block, const sl_decoded *decoded);

/* Puts the address of a memory operand in `into`, but for any segment's base. */
void sl_emit_address(sl_emitter *out, ZydisRegister into, const sl_decoded *decoded,
                     const ZydisDecodedOperand *memory);

#endif
