/* Decodes one x86-64 instruction with Zydis, and describes it for the models. */
#ifndef SL_COUNTERS_TRACER_X86_DECODE_H
#define SL_COUNTERS_TRACER_X86_DECODE_H

#include "counters/stream/block.h"

#include <Zydis/Zydis.h>

typedef struct {
    uintptr_t address;
    ZydisDecodedInstruction zydis;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];

    sl_instruction described;
    sl_branch_kind branch;
    sl_access accesses[2];
    uint8_t access_operands[2]; /* the index of each access in `operands` */
    ZydisRegister mask;         /* of a masked, packed or gathered access */
    uint16_t general_registers; /* a bit for each that it uses in any way */
} sl_decoded;

/* False if the bytes at `address` are no instruction. Only the first three fields are set. */
bool sl_decode_operands(uintptr_t address, sl_decoded *decoded);

/* Sets every field. Returns why the instruction cannot run from a copy, or NULL. */
const char *sl_decode(uintptr_t address, sl_decoded *decoded);

/* In the numbering of block.h; -1 for any other register. */
int sl_register_number(ZydisRegister reg);

#endif
