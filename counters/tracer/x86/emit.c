#include "counters/tracer/x86/emit.h"

#include <string.h>

sl_operand sl_in_register(ZydisRegister reg) {
    return (sl_operand){.type = ZYDIS_OPERAND_TYPE_REGISTER, .reg.value = reg};
}

sl_operand sl_immediate(uint64_t value) {
    return (sl_operand){.type = ZYDIS_OPERAND_TYPE_IMMEDIATE, .imm.u = value};
}

sl_operand sl_at_offset(ZydisRegister base, int64_t offset, uint16_t bytes) {
    return (sl_operand){.type = ZYDIS_OPERAND_TYPE_MEMORY,
                        .mem = {.base = base, .displacement = offset, .size = bytes}};
}

sl_operand sl_at_word(const void *word) {
    return sl_at_offset(ZYDIS_REGISTER_RIP, (intptr_t)word, sizeof(uint64_t));
}

static void encode(sl_emitter *out, ZydisEncoderRequest *request) {
    ZyanUSize length = ZYDIS_MAX_INSTRUCTION_LENGTH;
    request->machine_mode = ZYDIS_MACHINE_MODE_LONG_64;
    if (ZYAN_SUCCESS(
            ZydisEncoderEncodeInstructionAbsolute(request, out->at, &length, (uintptr_t)out->at)))
        out->at += length;
    else
        out->failed = true;
}

void sl_emit_operands(sl_emitter *out, ZydisMnemonic mnemonic, const sl_operand *operands,
                      size_t count) {
    ZydisEncoderRequest request = {.mnemonic = mnemonic, .operand_count = (ZyanU8)count};
    for (size_t i = 0; i < count; i++)
        request.operands[i] = operands[i];
    encode(out, &request);
}

void sl_emit_bytes(sl_emitter *out, const void *bytes, size_t count) {
    memcpy(out->at, bytes, count);
    out->at += count;
}

uint8_t *sl_emit_jump(sl_emitter *out, ZydisMnemonic mnemonic, const uint8_t *target) {
    ZydisEncoderRequest request = {.mnemonic = mnemonic,
                                   .branch_type = ZYDIS_BRANCH_TYPE_NEAR,
                                   .branch_width = ZYDIS_BRANCH_WIDTH_32,
                                   .operand_count = 1,
                                   .operands = {sl_immediate((uintptr_t)target)}};
    encode(out, &request);
    return out->at;
}

void sl_aim_jump(uint8_t *jump_end, const uint8_t *target) {
    const int32_t displacement = (int32_t)(target - jump_end);
    memcpy(jump_end - sizeof displacement, &displacement, sizeof displacement);
}
