#include "counters/tracer/x86/instrument.h"

#include "counters/stream/stream.h"

#include <string.h>

static sl_operand word_of_record(const sl_instrumenter *block, unsigned word, uint16_t bytes) {
    return sl_at_offset(block->record, word * (int64_t)sizeof(sl_stream_word), bytes);
}

static void log_scratch(const sl_instrumenter *block, unsigned word) {
    SL_EMIT(block->out, MOV, word_of_record(block, word, sizeof(sl_stream_word)),
            sl_in_register(block->scratch));
}

void sl_emit_address(sl_emitter *out, ZydisRegister into, const sl_decoded *decoded,
                     const ZydisDecodedOperand *memory) {
    const bool indexed = memory->mem.index && memory->mem.type != ZYDIS_MEMOP_TYPE_VSIB;
    int64_t displacement = memory->mem.disp.value;
    if (memory->mem.base == ZYDIS_REGISTER_RIP)
        displacement += (int64_t)(decoded->address + decoded->zydis.length);
    if (memory->mem.base == ZYDIS_REGISTER_RIP || (!memory->mem.base && !indexed)) {
        SL_EMIT(out, MOV, sl_in_register(into), sl_immediate((uint64_t)displacement));
        return;
    }
    /* A push or call writes below the stack pointer that Zydis gives. */
    if (memory->mem.base == ZYDIS_REGISTER_RSP &&
        memory->visibility == ZYDIS_OPERAND_VISIBILITY_HIDDEN &&
        (memory->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE))
        displacement -= memory->size / 8;
    sl_operand address =
        sl_at_offset(memory->mem.base, displacement, decoded->zydis.address_width / 8);
    if (indexed) {
        address.mem.index = memory->mem.index;
        address.mem.scale = memory->mem.scale;
    }
    SL_EMIT(out, LEA, sl_in_register(into), address);
}

static void borrow(const sl_instrumenter *block, ZydisRegister reg, uint64_t value) {
    SL_EMIT(block->out, MOV, sl_at_word(block->spill), sl_in_register(reg));
    SL_EMIT(block->out, MOV, sl_in_register(reg), sl_immediate(value));
}

static void give_back(const sl_instrumenter *block, ZydisRegister reg) {
    SL_EMIT(block->out, MOV, sl_in_register(reg), sl_at_word(block->spill));
}

static void log_address(const sl_instrumenter *block, const sl_decoded *decoded,
                        const ZydisDecodedOperand *memory, unsigned word) {
    sl_emit_address(block->out, block->scratch, decoded, memory);
    if (memory->mem.segment == ZYDIS_REGISTER_FS) {
        sl_operand sum = sl_at_offset(block->record, 0, sizeof(uint64_t));
        sum.mem.index = block->scratch;
        sum.mem.scale = 1;
        borrow(block, block->record, block->thread_base);
        SL_EMIT(block->out, LEA, sl_in_register(block->scratch), sum);
        give_back(block, block->record);
    }
    log_scratch(block, word);
}

/* A bit for each element, by an instruction of no later extension than the masked one. */
static void log_mask(const sl_instrumenter *block, const sl_decoded *decoded,
                     const sl_access *access, unsigned word) {
    const sl_operand mask = sl_in_register(decoded->mask);
    const sl_operand low_half = sl_in_register(
        ZydisRegisterEncode(ZYDIS_REGCLASS_GPR32, (ZyanU8)ZydisRegisterGetId(block->scratch)));
    const unsigned element_bytes =
        access->shape == SL_SHAPE_GATHER ? access->bytes : access->bytes / access->elements;
    const bool opmask = ZydisRegisterGetClass(decoded->mask) == ZYDIS_REGCLASS_MASK;
    if (opmask && access->elements > 16)
        SL_EMIT(block->out, KMOVQ, sl_in_register(block->scratch), mask);
    else if (opmask)
        SL_EMIT(block->out, KMOVW, low_half, mask);
    else if (element_bytes == 8)
        SL_EMIT(block->out, VMOVMSKPD, low_half, mask);
    else if (element_bytes == 4)
        SL_EMIT(block->out, VMOVMSKPS, low_half, mask);
    else
        SL_EMIT(block->out, PMOVMSKB, low_half, mask);
    log_scratch(block, word);
}

static void log_indexes(const sl_instrumenter *block, const sl_decoded *decoded,
                        ZydisRegister indexes, unsigned word) {
    const sl_operand place = word_of_record(
        block, word, (uint16_t)(ZydisRegisterGetWidth(ZYDIS_MACHINE_MODE_LONG_64, indexes) / 8));
    if (decoded->zydis.encoding == ZYDIS_INSTRUCTION_ENCODING_EVEX)
        SL_EMIT(block->out, VMOVDQU64, place, sl_in_register(ZYDIS_REGISTER_K0),
                sl_in_register(indexes));
    else
        SL_EMIT(block->out, VMOVDQU, place, sl_in_register(indexes));
}

static const ZydisDecodedOperand *rip_relative_operand(const sl_decoded *decoded) {
    for (size_t i = 0; i < decoded->zydis.operand_count; i++)
        if (decoded->operands[i].type == ZYDIS_OPERAND_TYPE_MEMORY &&
            decoded->operands[i].mem.base == ZYDIS_REGISTER_RIP)
            return &decoded->operands[i];
    return NULL;
}

/* The copy may be far from the original, so a register stands in for the instruction pointer.
 * Only the ModRM byte changes. Prefixes have a say in which register it names, so Zydis is asked.
 */
static void copy_rip_relative(const sl_instrumenter *block, const sl_decoded *decoded,
                              const ZydisDecodedOperand *memory) {
    enum { BASE_AND_DISPLACEMENT = 0x80, REG_FIELD = 0x38, NEEDS_SIB = 4 };
    uint8_t bytes[ZYDIS_MAX_INSTRUCTION_LENGTH] = {0};
    uint8_t *modrm = &bytes[decoded->zydis.raw.modrm.offset];
    memcpy(bytes, (const void *)decoded->address, decoded->zydis.length);
    for (uint8_t field = 0; field < 8; field++) {
        sl_decoded changed;
        *modrm = (uint8_t)(BASE_AND_DISPLACEMENT | (*modrm & REG_FIELD) | field);
        if (field == NEEDS_SIB || !sl_decode_operands((uintptr_t)bytes, &changed))
            continue;
        const ZydisRegister base = changed.operands[memory - decoded->operands].mem.base;
        if (decoded->general_registers >> sl_register_number(base) & 1)
            continue;
        borrow(block, base, decoded->address + decoded->zydis.length);
        sl_emit_bytes(block->out, bytes, decoded->zydis.length);
        give_back(block, base);
        return;
    }
    block->out->failed = true;
}

static void copy(const sl_instrumenter *block, const sl_decoded *decoded) {
    /* A real flush would only slow the trace. */
    if (decoded->branch != SL_NO_BRANCH || decoded->accesses[0].flush)
        return;
    const ZydisDecodedOperand *relative = rip_relative_operand(decoded);
    if (relative)
        copy_rip_relative(block, decoded, relative);
    else
        sl_emit_bytes(block->out, (const void *)decoded->address, decoded->zydis.length);
}

void sl_instrument(sl_instrumenter *block, const sl_decoded *decoded) {
    unsigned first_words[2] = {0};
    for (size_t i = 0; i < decoded->described.access_count; i++) {
        const sl_access *access = &decoded->accesses[i];
        const ZydisDecodedOperand *memory = &decoded->operands[decoded->access_operands[i]];
        const unsigned word = first_words[i] = block->words;
        block->words += sl_access_words(access);
        log_address(block, decoded, memory, word);
        if (decoded->mask)
            log_mask(block, decoded, access, word + 1);
        if (access->shape == SL_SHAPE_GATHER)
            log_indexes(block, decoded, memory->mem.index, word + 2);
    }
    copy(block, decoded);
    for (size_t i = 0; i < decoded->described.access_count; i++)
        if (decoded->accesses[i].shape == SL_SHAPE_STRING)
            log_address(block, decoded, &decoded->operands[decoded->access_operands[i]],
                        first_words[i] + 1);
}
