#include "counters/replay/skeleton_private.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

enum { ROOM_TO_MOVE = 4 << 20, DELAYING_LOADS = 4 };

/* Its arguments are in rdi, rsi, rdx, rcx, r8 and r9. It returns the first outcome left unread. */
typedef const uint8_t *player(const uint8_t *outcomes, const uint32_t *targets, size_t steps,
                              const uint8_t *entry, const uint8_t *zero, const uint8_t *code);

struct sl_skeleton {
    const sl_branch_log *log;
    GByteArray *code;
    uint32_t *offsets; /* of each site in the code */
    uint8_t *mapping, *placed;
    const log_chunk *chunk;
    size_t outcome_count;
    bool strayed;
    uint8_t outcomes[CHUNK_STEPS]; /* of its conditional branches */
    uint32_t targets[CHUNK_STEPS]; /* of its indirect ones, as offsets */
};

#define EMIT(skeleton, ...)                                                                        \
    g_byte_array_append((skeleton)->code, (const uint8_t[]){__VA_ARGS__},                          \
                        sizeof((const uint8_t[]){__VA_ARGS__}))

enum { EXIT_OFFSET = 4 };

static void emit_entry_and_exit(sl_skeleton *skeleton) {
    EMIT(skeleton, 0x31, 0xc0);       /* xor eax, eax */
    EMIT(skeleton, 0xff, 0xe1);       /* jmp rcx */
    EMIT(skeleton, 0x48, 0x89, 0xf8); /* mov rax, rdi */
    EMIT(skeleton, 0xc3);             /* ret */
}

static void emit_displacement(sl_skeleton *skeleton, uint32_t offset) {
    const uint32_t displacement = offset - (skeleton->code->len + 4);
    g_byte_array_append(skeleton->code, (const uint8_t *)&displacement, 4);
}

static uint32_t offset_of(const sl_skeleton *skeleton, uint16_t site) {
    return site == NO_SITE ? EXIT_OFFSET : skeleton->offsets[site];
}

static void emit_jump(sl_skeleton *skeleton, uint16_t site) {
    EMIT(skeleton, 0xe9); /* jmp */
    emit_displacement(skeleton, offset_of(skeleton, site));
}

/* Leaves a zero in rcx, but late. */
static void emit_delay(sl_skeleton *skeleton) {
    EMIT(skeleton, 0x41, 0x0f, 0xb6, 0x0c, 0x00); /* movzx ecx, byte [r8 + rax] */
    for (int i = 1; i < DELAYING_LOADS; i++)
        EMIT(skeleton, 0x41, 0x0f, 0xb6, 0x0c, 0x08); /* movzx ecx, byte [r8 + rcx] */
}

/* Calls and returns become jumps, so that a chunk can start and end anywhere. */
static void emit_site(sl_skeleton *skeleton, const branch_site *site, uint16_t following) {
    EMIT(skeleton, 0x48, 0x83, 0xea, 0x01); /* sub rdx, 1 */
    EMIT(skeleton, 0x0f, 0x82);             /* jb: predictors pass over what is never taken */
    emit_displacement(skeleton, EXIT_OFFSET);
    EMIT(skeleton, 0x0f, 0xaf, 0xc0, 0x0f, 0xaf, 0xc0); /* imul eax, eax; twice */
    if (site->conditional) {
        emit_delay(skeleton);
        EMIT(skeleton, 0x0f, 0xb6, 0x0c, 0x0f); /* movzx ecx, byte [rdi + rcx] */
        EMIT(skeleton, 0x48, 0xff, 0xc7);       /* inc rdi */
        EMIT(skeleton, 0x85, 0xc9, 0x0f, 0x85); /* test ecx, ecx; jnz */
        emit_displacement(skeleton, offset_of(skeleton, site->successor[1]));
        if (site->successor[0] != following && site->successor[0] != NO_SITE)
            emit_jump(skeleton, site->successor[0]);
    } else if (site->indirect) {
        emit_delay(skeleton);
        EMIT(skeleton, 0x8b, 0x0c, 0x0e);       /* mov ecx, [rsi + rcx] */
        EMIT(skeleton, 0x48, 0x83, 0xc6, 0x04); /* add rsi, 4 */
        EMIT(skeleton, 0x4c, 0x01, 0xc9);       /* add rcx, r9 */
        EMIT(skeleton, 0xff, 0xe1);             /* jmp rcx */
    } else {
        emit_jump(skeleton, site->successor[1]);
    }
}

static int by_address(const void *left, const void *right, void *log) {
    const branch_site *sites = ((const sl_branch_log *)log)->sites;
    const uintptr_t a = sites[*(const uint16_t *)left].address;
    const uintptr_t b = sites[*(const uint16_t *)right].address;
    return (a > b) - (a < b);
}

sl_skeleton *sl_skeleton_new(const sl_branch_log *log) {
    sl_skeleton *skeleton = g_new0(sl_skeleton, 1);
    skeleton->log = log;
    skeleton->code = g_byte_array_new();
    skeleton->offsets = g_new0(uint32_t, log->site_count);
    g_autofree uint16_t *order = g_new(uint16_t, log->site_count + 1);
    for (size_t i = 0; i < log->site_count; i++)
        order[i] = (uint16_t)i;
    qsort_r(order, log->site_count, sizeof *order, by_address, (void *)log);
    order[log->site_count] = NO_SITE;
    /* The first pass finds the offsets that the second jumps to. */
    for (int pass = 0; pass < 2; pass++) {
        g_byte_array_set_size(skeleton->code, 0);
        emit_entry_and_exit(skeleton);
        for (size_t i = 0; i < log->site_count; i++) {
            skeleton->offsets[order[i]] = skeleton->code->len;
            emit_site(skeleton, &log->sites[order[i]], order[i + 1]);
        }
        emit_jump(skeleton, NO_SITE);
    }
    return skeleton;
}

static void unmap(sl_skeleton *skeleton) {
    if (skeleton->mapping)
        munmap(skeleton->mapping, skeleton->code->len + ROOM_TO_MOVE);
    skeleton->mapping = NULL;
}

void sl_skeleton_free(sl_skeleton *skeleton) {
    unmap(skeleton);
    g_byte_array_unref(skeleton->code);
    g_free(skeleton->offsets);
    g_free(skeleton);
}

bool sl_skeleton_move(sl_skeleton *skeleton, sl_random *random, GError **error) {
    unmap(skeleton);
    const size_t bytes = skeleton->code->len + ROOM_TO_MOVE;
    void *mapping = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping != MAP_FAILED) {
        madvise(mapping, bytes, MADV_NOHUGEPAGE);
        skeleton->mapping = mapping;
        skeleton->placed = skeleton->mapping + sl_random_below(random, ROOM_TO_MOVE);
        memcpy(skeleton->placed, skeleton->code->data, skeleton->code->len);
    }
    return (mapping != MAP_FAILED && mprotect(mapping, bytes, PROT_READ | PROT_EXEC) == 0) ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "replay cannot make its code executable: %s",
                   g_strerror(errno));
}

/* Without a branch on the outcomes, which would crowd the predictor. */
void sl_skeleton_cue(sl_skeleton *skeleton, size_t chunk) {
    const sl_branch_log *log = skeleton->log;
    skeleton->chunk = &log->chunks[chunk];
    const branch_step *steps = log->steps + skeleton->chunk->first;
    size_t outcomes = 0, targets = 0;
    for (size_t i = 0; i < skeleton->chunk->steps; i++) {
        const branch_site *site = &log->sites[steps[i] / 2];
        const size_t next = i + 1 < skeleton->chunk->steps ? i + 1 : i;
        skeleton->outcomes[outcomes] = steps[i] % 2;
        skeleton->targets[targets] = skeleton->offsets[steps[next] / 2];
        outcomes += site->conditional;
        targets += site->indirect;
    }
    skeleton->outcome_count = outcomes;
}

void sl_skeleton_play(void *context) {
    static const uint8_t zero = 0;
    sl_skeleton *skeleton = context;
    const branch_step first = skeleton->log->steps[skeleton->chunk->first];
    player *const play = (player *)(uintptr_t)skeleton->placed;
    const uint8_t *unread =
        play(skeleton->outcomes, skeleton->targets, skeleton->chunk->steps,
             skeleton->placed + skeleton->offsets[first / 2], &zero, skeleton->placed);
    skeleton->strayed |= unread != skeleton->outcomes + skeleton->outcome_count;
}

bool sl_skeleton_strayed(const sl_skeleton *skeleton) {
    return skeleton->strayed;
}
