/* The code cache: a copy of each basic block that logs its record, and the jumps between copies.
 *
 * The traced stack holds the original return addresses, and between blocks every register is the
 * program's own. So a run can leave the cache at any block and go on in the original code. */
#ifndef SL_COUNTERS_TRACER_X86_TRANSLATE_H
#define SL_COUNTERS_TRACER_X86_TRANSLATE_H

#include "counters/stream/stream.h"
#include "counters/tracer/x86/decode.h"
#include "counters/tracer/x86/emit.h"

enum {
    SL_MOST_BLOCKS = 1 << 17,
    SL_TARGET_BUCKETS = 1 << 16, /* by the low half-word of an address */
    SL_CODE_BYTES = 32 << 20,
    SL_DESCRIPTION_BYTES = 32 << 20,
    /* A block's first store faults if its record does not fit. The load of the cursor, of this
     * length, comes just before that store. */
    SL_CURSOR_LOAD_BYTES = 7,
};

typedef struct sl_translation {
    sl_block block;
    const uint8_t *code;
    struct sl_translation *next_in_bucket;
} sl_translation;

/* It lies in the low 2 GiB, where an instruction can name any part of it without a register. */
typedef struct {
    uint8_t code[SL_CODE_BYTES]; /* first, so that it has pages of its own */

    sl_stream_word *cursor;
    uint64_t spills[3];
    uint64_t missed_target;
    /* For returns and indirect branches: code that checks for one target, or tries the next. */
    const uint8_t *target_checks[SL_TARGET_BUCKETS];

    /* enter(a, b, c, function) runs function(a, b, c) in the cache. */
    void (*enter)(uintptr_t, uintptr_t, uintptr_t, void (*)(void));
    uintptr_t thread_base;
    sl_emitter out;
    sl_translation *buckets[SL_TARGET_BUCKETS];
    size_t translation_count, description_bytes;
    sl_translation translations[SL_MOST_BLOCKS];
    uint8_t descriptions[SL_DESCRIPTION_BYTES];
    sl_decoded decoded[SL_MOST_BLOCK_INSTRUCTIONS];
} sl_code_cache;

typedef enum {
    SL_TRAP_EXIT,        /* a direct branch to `target`, not yet linked */
    SL_TRAP_MISSED,      /* an indirect one to the cache's missed_target */
    SL_TRAP_SYSTEM_CALL, /* before the block at `target`, which begins with one */
} sl_trap_kind;

/* Where translated code needs the tracer: an illegal instruction, and what it stands for. */
typedef struct __attribute__((packed)) {
    uint8_t ud2[2];
    uint8_t kind; /* an sl_trap_kind */
    uintptr_t target;
    uint8_t *jump_end; /* of the exit's jump, for sl_aim_jump */
} sl_trap;

/* `cache` is zeroed memory. */
void sl_code_cache_init(sl_code_cache *cache, uintptr_t thread_base);

/* The copy of the block at `address`, or NULL. */
const uint8_t *sl_translated(const sl_code_cache *cache, uintptr_t address);

/* Makes that copy. NULL, with `reason`, if its first instruction cannot be followed. */
const uint8_t *sl_translate(sl_code_cache *cache, uintptr_t address, const char **reason);

#endif
