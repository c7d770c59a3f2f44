/* Writes x86-64 instructions into the code cache, with Zydis's encoder. */
#ifndef SL_COUNTERS_TRACER_X86_EMIT_H
#define SL_COUNTERS_TRACER_X86_EMIT_H

#include <Zydis/Zydis.h>
#include <stdbool.h>
#include <stdint.h>

/* The caller sees that there is room. */
typedef struct {
    uint8_t *at;
    bool failed; /* some instruction had no encoding */
} sl_emitter;

typedef ZydisEncoderOperand sl_operand;

sl_operand sl_in_register(ZydisRegister reg);
sl_operand sl_immediate(uint64_t value);
sl_operand sl_at_offset(ZydisRegister base, int64_t offset, uint16_t bytes);
/* A word within 2 GiB of the code. */
sl_operand sl_at_word(const void *word);

void sl_emit_operands(sl_emitter *out, ZydisMnemonic mnemonic, const sl_operand *operands,
                      size_t count);

/* SL_EMIT(out, MOV, destination, source) */
#define SL_EMIT(out, mnemonic, ...)                                                                \
    sl_emit_operands(out, ZYDIS_MNEMONIC_##mnemonic, (const sl_operand[]){__VA_ARGS__},            \
                     sizeof((const sl_operand[]){__VA_ARGS__}) / sizeof(sl_operand))

void sl_emit_bytes(sl_emitter *out, const void *bytes, size_t count);

enum { SL_JUMP_BYTES = 5 };

/* A jmp or jcc with a 32-bit displacement. Returns its end, for sl_aim_jump. */
uint8_t *sl_emit_jump(sl_emitter *out, ZydisMnemonic mnemonic, const uint8_t *target);
void sl_aim_jump(uint8_t *jump_end, const uint8_t *target);

#endif
