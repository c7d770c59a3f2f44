#include "counters/tracer/x86/decode.h"

#include "counters/tracer/x86/classify.h"

#include <glib.h>
#include <string.h>

enum { STACK_POINTER = 4 };

int sl_register_number(ZydisRegister reg) {
    switch (ZydisRegisterGetClass(reg)) {
    case ZYDIS_REGCLASS_GPR8:
    case ZYDIS_REGCLASS_GPR16:
    case ZYDIS_REGCLASS_GPR32:
    case ZYDIS_REGCLASS_GPR64:
        return SL_FIRST_GENERAL_REGISTER + ZydisRegisterGetId(ZydisRegisterGetLargestEnclosing(
                                               ZYDIS_MACHINE_MODE_LONG_64, reg));
    case ZYDIS_REGCLASS_XMM:
    case ZYDIS_REGCLASS_YMM:
    case ZYDIS_REGCLASS_ZMM:
        return SL_FIRST_VECTOR_REGISTER + ZydisRegisterGetId(reg);
    case ZYDIS_REGCLASS_MASK:
        return SL_FIRST_MASK_REGISTER + ZydisRegisterGetId(reg);
    case ZYDIS_REGCLASS_FLAGS:
        return SL_FLAGS_REGISTER;
    default:
        return -1;
    }
}

bool sl_decode_operands(uintptr_t address, sl_decoded *decoded) {
    ZydisDecoder decoder;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    *decoded = (sl_decoded){.address = address};
    return ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, (const void *)address,
                                               ZYDIS_MAX_INSTRUCTION_LENGTH, &decoded->zydis,
                                               decoded->operands));
}

static sl_branch_kind branch_of(const sl_decoded *decoded) {
    const bool direct = decoded->operands[0].type == ZYDIS_OPERAND_TYPE_IMMEDIATE;
    switch (decoded->zydis.meta.category) {
    case ZYDIS_CATEGORY_COND_BR:
        return SL_CONDITIONAL;
    case ZYDIS_CATEGORY_UNCOND_BR:
        return direct ? SL_JUMP : SL_INDIRECT_JUMP;
    case ZYDIS_CATEGORY_CALL:
        return direct ? SL_CALL : SL_INDIRECT_CALL;
    case ZYDIS_CATEGORY_RET:
        return SL_RETURN;
    default:
        return SL_NO_BRANCH;
    }
}

static const char *obstacle(const sl_decoded *decoded) {
    const ZydisDecodedInstruction *zydis = &decoded->zydis;
    const bool branches = decoded->branch != SL_NO_BRANCH;
    if (zydis->meta.isa_ext == ZYDIS_ISA_EXT_RTM && zydis->mnemonic != ZYDIS_MNEMONIC_XTEST)
        return "it uses a memory transaction";
    if (branches && (zydis->meta.branch_type == ZYDIS_BRANCH_TYPE_FAR ||
                     zydis->meta.branch_type == ZYDIS_BRANCH_TYPE_NONE))
        return "it makes a far branch";
    if (zydis->meta.category == ZYDIS_CATEGORY_INTERRUPT || zydis->mnemonic == ZYDIS_MNEMONIC_UD2)
        return "it raises a trap";
    if ((zydis->attributes & ZYDIS_ATTRIB_HAS_SEGMENT_GS) ||
        (branches && (zydis->attributes & ZYDIS_ATTRIB_HAS_SEGMENT_FS)) ||
        zydis->meta.category == ZYDIS_CATEGORY_RDWRFSGS)
        return "it uses a segment that the tracer does not follow";
    /* Their operands do not tell all the addresses that they touch. */
    if (zydis->mnemonic == ZYDIS_MNEMONIC_XLAT || zydis->mnemonic == ZYDIS_MNEMONIC_ENTER ||
        zydis->meta.category == ZYDIS_CATEGORY_AMX_TILE)
        return "the tracer does not know the addresses of this instruction";
    return NULL;
}

/* Under these classes of exception the whole operand is read, whatever the mask. */
static bool ignores_mask(const ZydisDecodedInstruction *zydis) {
    switch (zydis->meta.exception_class) {
    case ZYDIS_EXCEPTION_CLASS_E1NF:
    case ZYDIS_EXCEPTION_CLASS_E2NF:
    case ZYDIS_EXCEPTION_CLASS_E3NF:
    case ZYDIS_EXCEPTION_CLASS_E4NF:
    case ZYDIS_EXCEPTION_CLASS_E5NF:
    case ZYDIS_EXCEPTION_CLASS_E6NF:
    case ZYDIS_EXCEPTION_CLASS_E9NF:
    case ZYDIS_EXCEPTION_CLASS_E10NF:
    case ZYDIS_EXCEPTION_CLASS_E11NF:
        return true;
    default:
        return zydis->avx.broadcast.mode != ZYDIS_BROADCAST_MODE_INVALID;
    }
}

static bool has_opmask(const ZydisDecodedInstruction *zydis) {
    return zydis->encoding == ZYDIS_INSTRUCTION_ENCODING_EVEX &&
           zydis->avx.mask.reg != ZYDIS_REGISTER_K0;
}

static unsigned bytes_of_register(ZydisRegister reg) {
    return ZydisRegisterGetWidth(ZYDIS_MACHINE_MODE_LONG_64, reg) / 8U;
}

/* The letter after "gather" or "scatter" gives the size of an index. */
static void shape_gather(sl_decoded *decoded, const ZydisDecodedOperand *memory,
                         sl_access *access) {
    const char *size_letter = strstr(ZydisMnemonicGetString(decoded->zydis.mnemonic), "er") + 2;
    const ZydisDecodedOperand *data = &decoded->operands[access->stores ? 2 : 0];
    access->shape = SL_SHAPE_GATHER;
    access->index_bytes = *size_letter == 'q' ? 8 : 4;
    access->elements = (uint8_t)MIN(bytes_of_register(memory->mem.index) / access->index_bytes,
                                    data->size / memory->size);
    decoded->mask =
        has_opmask(&decoded->zydis) ? decoded->zydis.avx.mask.reg : decoded->operands[2].reg.value;
}

static void shape_access(sl_decoded *decoded, const ZydisDecodedOperand *memory,
                         sl_access *access) {
    const ZydisDecodedInstruction *zydis = &decoded->zydis;
    const ZydisInstructionCategory category = zydis->meta.category;
    const bool by_bytes = zydis->mnemonic == ZYDIS_MNEMONIC_MASKMOVDQU ||
                          zydis->mnemonic == ZYDIS_MNEMONIC_VMASKMOVDQU;
    if (memory->mem.type == ZYDIS_MEMOP_TYPE_VSIB) {
        shape_gather(decoded, memory, access);
    } else if (category == ZYDIS_CATEGORY_STRINGOP &&
               (zydis->attributes &
                (ZYDIS_ATTRIB_HAS_REP | ZYDIS_ATTRIB_HAS_REPE | ZYDIS_ATTRIB_HAS_REPNE))) {
        access->shape = SL_SHAPE_STRING;
    } else if (has_opmask(zydis) && !ignores_mask(zydis)) {
        const bool packed =
            category == ZYDIS_CATEGORY_COMPRESS || category == ZYDIS_CATEGORY_EXPAND;
        access->shape = packed ? SL_SHAPE_PACKED : SL_SHAPE_MASKED;
        access->elements = (uint8_t)memory->element_count;
        decoded->mask = zydis->avx.mask.reg;
    } else if (by_bytes || (zydis->encoding == ZYDIS_INSTRUCTION_ENCODING_VEX &&
                            strstr(ZydisMnemonicGetString(zydis->mnemonic), "maskmov"))) {
        access->shape = SL_SHAPE_MASKED;
        access->elements = (uint8_t)(by_bytes ? access->bytes : memory->element_count);
        decoded->mask = decoded->operands[1].reg.value;
    }
}

static void add_register(uint8_t *list, uint8_t *count, size_t most, int number) {
    if (number >= 0 && *count < most && !memchr(list, number, *count))
        list[(*count)++] = (uint8_t)number;
}

static void add_access(sl_decoded *decoded, uint8_t operand) {
    const ZydisDecodedOperand *memory = &decoded->operands[operand];
    const ZydisMnemonic mnemonic = decoded->zydis.mnemonic;
    const bool prefetch = decoded->zydis.meta.category == ZYDIS_CATEGORY_PREFETCH;
    const bool flush = mnemonic == ZYDIS_MNEMONIC_CLFLUSH || mnemonic == ZYDIS_MNEMONIC_CLFLUSHOPT;
    const bool hint = prefetch || flush;
    decoded->access_operands[decoded->described.access_count] = operand;
    sl_access *access = &decoded->accesses[decoded->described.access_count++];
    *access = (sl_access){.bytes = hint ? 1 : MAX(memory->size / 8, 1),
                          .scale = memory->mem.index ? MAX(memory->mem.scale, 1) : 0,
                          .displaced = memory->mem.disp.value != 0,
                          .loads = !hint && (memory->actions & ZYDIS_OPERAND_ACTION_MASK_READ),
                          .stores = !hint && (memory->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE),
                          .prefetch = prefetch,
                          .flush = flush,
                          .second = access != decoded->accesses};
    shape_access(decoded, memory, access);
    const int base = sl_register_number(memory->mem.base);
    if (base != STACK_POINTER || memory->visibility != ZYDIS_OPERAND_VISIBILITY_HIDDEN)
        add_register(access->registers, &access->register_count, 2, base);
    add_register(access->registers, &access->register_count, 2,
                 sl_register_number(memory->mem.index));
}

static void add_source(sl_instruction *described, int number) {
    add_register(described->sources, &described->source_count, SL_MOST_SOURCES, number);
}

static void add_dataflow(sl_decoded *decoded, const ZydisDecodedOperand *operand) {
    sl_instruction *described = &decoded->described;
    const int number = sl_register_number(operand->reg.value);
    const bool hidden = operand->visibility == ZYDIS_OPERAND_VISIBILITY_HIDDEN;
    if ((number == STACK_POINTER && hidden) ||
        (operand->encoding == ZYDIS_OPERAND_ENCODING_MASK && !has_opmask(&decoded->zydis)))
        return;
    const bool writes = operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE;
    const bool keeps_part = (operand->actions & ZYDIS_OPERAND_ACTION_CONDWRITE) ||
                            (number < SL_FIRST_VECTOR_REGISTER && operand->size < 32);
    const bool reads = number == SL_FLAGS_REGISTER
                           ? decoded->zydis.cpu_flags->tested != 0
                           : keeps_part || (operand->actions & ZYDIS_OPERAND_ACTION_MASK_READ);
    if (reads)
        add_source(described, number);
    if (writes)
        add_register(described->results, &described->result_count, SL_MOST_RESULTS, number);
}

static void note_use(sl_decoded *decoded, ZydisRegister reg) {
    const int number = sl_register_number(reg);
    if (number >= 0 && number < SL_FIRST_VECTOR_REGISTER)
        decoded->general_registers |= (uint16_t)(1U << number);
}

/* Zydis does not list the registers that Linux reads. */
static void note_system_call(sl_decoded *decoded) {
    static const ZydisRegister arguments[] = {
        ZYDIS_REGISTER_RAX, ZYDIS_REGISTER_RDI, ZYDIS_REGISTER_RSI, ZYDIS_REGISTER_RDX,
        ZYDIS_REGISTER_R10, ZYDIS_REGISTER_R8,  ZYDIS_REGISTER_R9};
    for (size_t i = 0; i < G_N_ELEMENTS(arguments); i++)
        note_use(decoded, arguments[i]);
}

static const char *add_operand(sl_decoded *decoded, uint8_t index) {
    const ZydisDecodedOperand *operand = &decoded->operands[index];
    sl_instruction *described = &decoded->described;
    if (operand->visibility != ZYDIS_OPERAND_VISIBILITY_HIDDEN &&
        operand->encoding != ZYDIS_OPERAND_ENCODING_MASK)
        described->width = (uint8_t)MAX(described->width, MIN(operand->size / 8, 64));
    if (operand->type == ZYDIS_OPERAND_TYPE_REGISTER) {
        note_use(decoded, operand->reg.value);
        add_dataflow(decoded, operand);
    }
    if (operand->type != ZYDIS_OPERAND_TYPE_MEMORY)
        return NULL;
    note_use(decoded, operand->mem.base);
    note_use(decoded, operand->mem.index);
    if (operand->mem.base == ZYDIS_REGISTER_EIP)
        return "it forms a 32-bit address from the instruction pointer";
    if (operand->mem.type == ZYDIS_MEMOP_TYPE_AGEN) {
        add_source(described, sl_register_number(operand->mem.base));
        add_source(described, sl_register_number(operand->mem.index));
    } else if (described->access_count == G_N_ELEMENTS(decoded->accesses)) {
        return "it has more than two memory operands";
    } else {
        add_access(decoded, index);
    }
    return NULL;
}

const char *sl_decode(uintptr_t address, sl_decoded *decoded) {
    if (!sl_decode_operands(address, decoded))
        return "Zydis does not know this instruction";
    decoded->branch = branch_of(decoded);
    decoded->described.length = decoded->zydis.length;
    const char *reason = obstacle(decoded);
    /* A long nop has operands, and uses none of them. */
    const bool idle = decoded->zydis.mnemonic == ZYDIS_MNEMONIC_NOP;
    for (uint8_t i = 0; !reason && !idle && i < decoded->zydis.operand_count; i++)
        reason = add_operand(decoded, i);
    if (decoded->zydis.mnemonic == ZYDIS_MNEMONIC_SYSCALL)
        note_system_call(decoded);
    sl_classify(&decoded->zydis, decoded->operands, &decoded->described);
    return reason;
}
