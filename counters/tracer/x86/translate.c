#include "counters/tracer/x86/translate.h"

#include "counters/tracer/x86/classify.h"
#include "counters/tracer/x86/instrument.h"

#include <glib.h>

enum {
    PAGE_BYTES = 4096,
    STACK_POINTER_BIT = 1 << 4,
    MOST_BLOCK_CODE = 256 * SL_MOST_BLOCK_INSTRUCTIONS + 512,
    MOST_BLOCK_DESCRIPTION = SL_MOST_BLOCK_INSTRUCTIONS * sizeof(sl_instruction) +
                             SL_MOST_BLOCK_ACCESSES * sizeof(sl_access) + 16,
};

#define RAX sl_in_register(ZYDIS_REGISTER_RAX)
#define RCX sl_in_register(ZYDIS_REGISTER_RCX)
#define RBP sl_in_register(ZYDIS_REGISTER_RBP)
#define RSP sl_in_register(ZYDIS_REGISTER_RSP)

static size_t bucket_of(uintptr_t address) {
    return address % SL_TARGET_BUCKETS;
}

static void emit_trap(sl_code_cache *cache, sl_trap_kind kind, uintptr_t target,
                      uint8_t *jump_end) {
    const sl_trap trap = {{0x0f, 0x0b}, (uint8_t)kind, target, jump_end};
    sl_emit_bytes(&cache->out, &trap, sizeof trap);
}

static void move_stack(sl_code_cache *cache, int64_t bytes) {
    SL_EMIT(&cache->out, LEA, RSP, sl_at_offset(ZYDIS_REGISTER_RSP, bytes, sizeof(uint64_t)));
}

/* An indirect branch spills rax, puts its target there, and then looks that up with rcx. */
static void spill_rax(sl_code_cache *cache) {
    SL_EMIT(&cache->out, MOV, sl_at_word(&cache->spills[0]), RAX);
}

static void emit_lookup(sl_code_cache *cache) {
    sl_operand check =
        sl_at_offset(ZYDIS_REGISTER_NONE, (intptr_t)cache->target_checks, sizeof(uint64_t));
    check.mem.index = ZYDIS_REGISTER_RCX;
    check.mem.scale = sizeof(uint64_t);
    SL_EMIT(&cache->out, MOV, sl_at_word(&cache->spills[1]), RCX);
    SL_EMIT(&cache->out, MOVZX, sl_in_register(ZYDIS_REGISTER_ECX),
            sl_in_register(ZYDIS_REGISTER_AX));
    SL_EMIT(&cache->out, JMP, check);
}

static void end_lookup(sl_code_cache *cache) {
    SL_EMIT(&cache->out, MOV, RAX, sl_at_word(&cache->spills[0]));
    SL_EMIT(&cache->out, MOV, RCX, sl_at_word(&cache->spills[1]));
}

/* Falls through if the target is `address`. It subtracts with lea
 * and tests with jrcxz, which leave the flags alone. */
static void emit_target_check(sl_code_cache *cache, uintptr_t address) {
    static const uint8_t jrcxz_over_jump[] = {0xe3, SL_JUMP_BYTES};
    const uint8_t *other = cache->target_checks[bucket_of(address)];
    sl_operand difference = sl_at_offset(ZYDIS_REGISTER_RAX, 0, sizeof(uint64_t));
    difference.mem.index = ZYDIS_REGISTER_RCX;
    difference.mem.scale = 1;
    cache->target_checks[bucket_of(address)] = cache->out.at;
    SL_EMIT(&cache->out, MOV, RCX, sl_immediate(-address));
    SL_EMIT(&cache->out, LEA, RCX, difference);
    sl_emit_bytes(&cache->out, jrcxz_over_jump, sizeof jrcxz_over_jump);
    sl_emit_jump(&cache->out, ZYDIS_MNEMONIC_JMP, other);
    end_lookup(cache);
}

void sl_code_cache_init(sl_code_cache *cache, uintptr_t thread_base) {
    sl_emitter *out = &cache->out;
    cache->thread_base = thread_base;
    out->at = cache->code;
    for (size_t i = 0; i < SL_TARGET_BUCKETS; i++)
        cache->target_checks[i] = out->at;
    SL_EMIT(out, MOV, sl_at_word(&cache->missed_target), RAX);
    end_lookup(cache);
    emit_trap(cache, SL_TRAP_MISSED, 0, NULL);

    /* The traced function returns here, from the cache or from its own code. */
    const uint8_t *leave = out->at;
    sl_emit_operands(out, ZYDIS_MNEMONIC_LEAVE, NULL, 0);
    sl_emit_operands(out, ZYDIS_MNEMONIC_RET, NULL, 0);
    emit_target_check(cache, (uintptr_t)leave);
    sl_emit_jump(out, ZYDIS_MNEMONIC_JMP, leave);

    cache->enter = (void (*)(uintptr_t, uintptr_t, uintptr_t, void (*)(void)))(uintptr_t)out->at;
    /* Linux puts the stack anywhere in a page, which would move the misses from run to run. */
    SL_EMIT(out, PUSH, RBP);
    SL_EMIT(out, MOV, RBP, RSP);
    SL_EMIT(out, AND, RSP, sl_immediate(-(uint64_t)PAGE_BYTES));
    SL_EMIT(out, PUSH, sl_immediate((uintptr_t)leave));
    SL_EMIT(out, MOV, RAX, RCX);
    emit_lookup(cache);
}

const uint8_t *sl_translated(const sl_code_cache *cache, uintptr_t address) {
    const sl_translation *found = cache->buckets[bucket_of(address)];
    while (found && found->block.start != address)
        found = found->next_in_bucket;
    return found ? found->code : NULL;
}

static bool is_system_call(const sl_decoded *decoded) {
    return decoded->zydis.mnemonic == ZYDIS_MNEMONIC_SYSCALL;
}

/* A block ends at a branch, or earlier so as to leave two registers unused. Whatever needs the
 * tracer's attention begins a block of its own. Returns how many instructions it has. */
static size_t decode_block(sl_code_cache *cache, uintptr_t address, unsigned *used,
                           const char **reason) {
    size_t count = 0;
    *used = STACK_POINTER_BIT;
    while (count < SL_MOST_BLOCK_INSTRUCTIONS) {
        sl_decoded *next = &cache->decoded[count];
        if ((*reason = sl_decode(address, next)) || (count > 0 && is_system_call(next)) ||
            __builtin_popcount(*used | next->general_registers) > 14)
            break;
        *used |= next->general_registers;
        address += next->zydis.length;
        count++;
        if (next->branch != SL_NO_BRANCH)
            break;
    }
    return count;
}

static void *reserve_description(sl_code_cache *cache, size_t bytes) {
    void *place = &cache->descriptions[cache->description_bytes];
    cache->description_bytes += (bytes + 7) / 8 * 8;
    return place;
}

static void describe_block(sl_code_cache *cache, size_t count, sl_block *block) {
    const sl_decoded *decoded = cache->decoded, *last = &decoded[count - 1];
    sl_instruction *instructions = reserve_description(cache, count * sizeof *instructions);
    sl_access *accesses = reserve_description(cache, 0);
    *block = (sl_block){.tally = {(uint32_t)count, 0, 0, last->branch != SL_NO_BRANCH},
                        .words = 1,
                        .instruction_count = (uint16_t)count,
                        .plain = true,
                        .branch = (uint8_t)last->branch,
                        .accesses = accesses,
                        .instructions = instructions,
                        .start = decoded->address,
                        .last = last->address,
                        .end = last->address + last->zydis.length};
    for (size_t i = 0; i < count; i++) {
        instructions[i] = decoded[i].described;
        for (size_t j = 0; j < instructions[i].access_count; j++) {
            const sl_access access = accesses[block->access_count++] = decoded[i].accesses[j];
            block->words += sl_access_words(&access);
            block->tally[SL_TALLY_LOADS] += access.loads;
            block->tally[SL_TALLY_STORES] += access.stores;
            block->plain &= access.shape == SL_SHAPE_PLAIN && access.loads != access.stores;
        }
    }
    reserve_description(cache, block->access_count * sizeof *accesses);
    if (last->branch == SL_CONDITIONAL || last->branch == SL_JUMP || last->branch == SL_CALL)
        block->target = block->end + last->operands[0].imm.value.u;
    if (last->branch == SL_CONDITIONAL && count > 1)
        instructions[count - 2].fused = sl_can_fuse(&last[-1].zydis);
}

static ZydisRegister take_unused(unsigned *used) {
    const int number = __builtin_ctz(~*used);
    *used |= 1U << number;
    return ZydisRegisterEncode(ZYDIS_REGCLASS_GPR64, (ZyanU8)number);
}

static void emit_body(sl_code_cache *cache, const sl_block *block, unsigned used) {
    sl_emitter *out = &cache->out;
    sl_instrumenter instrumenter = {
        .out = out, .spill = &cache->spills[2], .thread_base = cache->thread_base, .words = 1};
    const ZydisRegister record = instrumenter.record = take_unused(&used);
    const ZydisRegister scratch = instrumenter.scratch = take_unused(&used);
    const int64_t record_bytes = block->words * (int64_t)sizeof(sl_stream_word);
    const bool accesses = block->access_count > 0;

    SL_EMIT(out, MOV, sl_at_word(&cache->spills[0]), sl_in_register(record));
    if (accesses)
        SL_EMIT(out, MOV, sl_at_word(&cache->spills[1]), sl_in_register(scratch));
    SL_EMIT(out, MOV, sl_in_register(record), sl_at_word(&cache->cursor));
    if (accesses)
        SL_EMIT(out, MOV, sl_at_offset(record, record_bytes - 1, 1), sl_immediate(0));
    SL_EMIT(out, MOV, sl_at_offset(record, 0, sizeof(sl_stream_word)),
            sl_immediate((uintptr_t)block));
    for (size_t i = 0; i < block->instruction_count; i++)
        sl_instrument(&instrumenter, &cache->decoded[i]);
    SL_EMIT(out, LEA, sl_in_register(record), sl_at_offset(record, record_bytes, sizeof(uint64_t)));
    SL_EMIT(out, MOV, sl_at_word(&cache->cursor), sl_in_register(record));
    SL_EMIT(out, MOV, sl_in_register(record), sl_at_word(&cache->spills[0]));
    if (accesses)
        SL_EMIT(out, MOV, sl_in_register(scratch), sl_at_word(&cache->spills[1]));
}

static void link_exit(sl_code_cache *cache, uint8_t *jump_end, uintptr_t target) {
    const uint8_t *code = sl_translated(cache, target);
    sl_aim_jump(jump_end, code ? code : cache->out.at);
    if (!code)
        emit_trap(cache, SL_TRAP_EXIT, target, jump_end);
}

static uint8_t *emit_unlinked(sl_code_cache *cache, ZydisMnemonic mnemonic) {
    return sl_emit_jump(&cache->out, mnemonic, cache->out.at);
}

static void emit_conditional(sl_code_cache *cache, const sl_block *block, const sl_decoded *last) {
    uint8_t *taken = NULL, *not_taken = NULL;
    /* loop and jrcxz have no long form, so they hop to a jump. */
    if (last->general_registers) {
        sl_emit_bytes(&cache->out, (const void *)last->address, last->zydis.length);
        cache->out.at[-1] = SL_JUMP_BYTES;
        not_taken = emit_unlinked(cache, ZYDIS_MNEMONIC_JMP);
        taken = emit_unlinked(cache, ZYDIS_MNEMONIC_JMP);
    } else {
        taken = emit_unlinked(cache, last->zydis.mnemonic);
        not_taken = emit_unlinked(cache, ZYDIS_MNEMONIC_JMP);
    }
    link_exit(cache, taken, block->target);
    link_exit(cache, not_taken, block->end);
}

static void emit_target(sl_code_cache *cache, const sl_decoded *last) {
    const ZydisDecodedOperand *operand = &last->operands[0];
    spill_rax(cache);
    if (last->branch == SL_RETURN) {
        SL_EMIT(&cache->out, POP, RAX);
        if (operand->type == ZYDIS_OPERAND_TYPE_IMMEDIATE)
            move_stack(cache, (int64_t)operand->imm.value.u);
    } else if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY) {
        sl_emit_address(&cache->out, ZYDIS_REGISTER_RAX, last, operand);
        SL_EMIT(&cache->out, MOV, RAX, sl_at_offset(ZYDIS_REGISTER_RAX, 0, sizeof(uint64_t)));
    } else {
        SL_EMIT(&cache->out, MOV, RAX, sl_in_register(operand->reg.value));
    }
}

static void emit_branch(sl_code_cache *cache, const sl_block *block, const sl_decoded *last) {
    const bool direct = block->branch < SL_RETURN;
    if (block->branch == SL_CONDITIONAL) {
        emit_conditional(cache, block, last);
        return;
    }
    if (!direct)
        emit_target(cache, last);
    if (block->branch == SL_CALL || block->branch == SL_INDIRECT_CALL)
        SL_EMIT(&cache->out, PUSH, sl_at_word(&block->end));
    if (direct)
        link_exit(cache, emit_unlinked(cache, ZYDIS_MNEMONIC_JMP),
                  block->branch == SL_NO_BRANCH ? block->end : block->target);
    else
        emit_lookup(cache);
}

static bool is_full(const sl_code_cache *cache) {
    return cache->translation_count == SL_MOST_BLOCKS ||
           cache->out.at + MOST_BLOCK_CODE > cache->code + SL_CODE_BYTES ||
           cache->description_bytes + MOST_BLOCK_DESCRIPTION > SL_DESCRIPTION_BYTES;
}

const uint8_t *sl_translate(sl_code_cache *cache, uintptr_t address, const char **reason) {
    if (is_full(cache)) {
        *reason = "it runs more code than the tracer has room for";
        return NULL;
    }
    unsigned used = 0;
    const size_t count = decode_block(cache, address, &used, reason);
    if (count == 0)
        return NULL;
    sl_translation *made = &cache->translations[cache->translation_count];
    describe_block(cache, count, &made->block);
    cache->translation_count++;
    emit_target_check(cache, address);
    made->code = cache->out.at;
    made->next_in_bucket = cache->buckets[bucket_of(address)];
    cache->buckets[bucket_of(address)] = made;
    if (is_system_call(&cache->decoded[0]))
        emit_trap(cache, SL_TRAP_SYSTEM_CALL, address, NULL);
    emit_body(cache, &made->block, used);
    emit_branch(cache, &made->block, &cache->decoded[count - 1]);
    *reason = cache->out.failed ? "Zydis cannot encode the copy of this block" : NULL;
    return *reason ? NULL : made->code;
}
