/* The translator against the CPU itself: a search is single-stepped with the trap flag, and then
 * traced, and the two must agree on every instruction and address. Each vector kernel runs in every
 * instruction set that this CPU has, so AVX-512 is covered wherever it is present. */
#ifdef SL_WITH_TRANSLATOR

#include "counters/tracer/tracer.h"
#include "counters/tracer/x86/decode.h"
#include "kernels/registry.h"
#include "system/random.h"
#include "testing.h"
#include "toolchain/catalog/isa.h"

#include <signal.h>
#include <string.h>
#include <ucontext.h>

enum { TEXT_BYTES = 700, PATTERN_BYTES = 9, MOST_STEPS = 1 << 17, TRAP_FLAG = 0x100 };

/* Each instruction's address, followed by those of its plain accesses. */
typedef struct {
    uintptr_t words[MOST_STEPS];
    size_t count;
} journal;

static journal stepped, traced;

static void note(journal *into, uintptr_t word) {
    /* The two runs start at different depths of the stack. */
    static uintptr_t stack;
    stack = stack ? stack : (uintptr_t)__builtin_frame_address(0);
    if (into->count < MOST_STEPS)
        into->words[into->count++] = word - stack + (1 << 20) < (2 << 20) ? 0 : word;
}

typedef struct {
    _Alignas(SL_TABLE_ALIGNMENT) uint8_t tables[1 << 20];
    const sl_kernel *kernel;
    uint8_t text[TEXT_BYTES], pattern[PATTERN_BYTES];
    size_t found;
} search;

__attribute__((noinline)) static void run_search(search *task) {
    task->found =
        task->kernel->count(task->tables, task->pattern, PATTERN_BYTES, task->text, TEXT_BYTES);
    __asm__ volatile("" ::: "memory");
}

static uint64_t value_of(const greg_t *registers, ZydisRegister reg) {
    static const int slots[] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP,
                                REG_RSI, REG_RDI, REG_R8,  REG_R9,  REG_R10, REG_R11,
                                REG_R12, REG_R13, REG_R14, REG_R15};
    return reg ? (uint64_t)registers[slots[sl_register_number(reg)]] : 0;
}

static uint64_t address_of(const sl_decoded *decoded, const ZydisDecodedOperand *operand,
                           const greg_t *registers) {
    const uint64_t base = operand->mem.base == ZYDIS_REGISTER_RIP
                              ? decoded->address + decoded->zydis.length
                              : value_of(registers, operand->mem.base);
    return base + value_of(registers, operand->mem.index) * operand->mem.scale +
           (uint64_t)operand->mem.disp.value +
           (operand->mem.segment == ZYDIS_REGISTER_FS ? (uintptr_t)__builtin_thread_pointer() : 0);
}

static void on_step(int signal, siginfo_t *cause, void *context) {
    (void)signal, (void)cause;
    static greg_t entry_stack, previous;
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    if (registers[REG_RIP] == (greg_t)run_search)
        entry_stack = registers[REG_RSP];
    if (entry_stack && registers[REG_RSP] > entry_stack) {
        registers[REG_EFL] &= ~TRAP_FLAG;
        entry_stack = 0;
    }
    /* A `rep` stops after each element. */
    if (!entry_stack || registers[REG_RIP] == previous)
        return;
    sl_decoded decoded;
    sl_decode((uintptr_t)(previous = registers[REG_RIP]), &decoded);
    note(&stepped, decoded.address);
    for (size_t i = 0; i < decoded.described.access_count; i++)
        if (decoded.accesses[i].shape != SL_SHAPE_GATHER)
            note(&stepped,
                 address_of(&decoded, &decoded.operands[decoded.access_operands[i]], registers));
}

/* The handler's change to the flags takes effect when it returns. */
static void start_stepping(int signal, siginfo_t *cause, void *context) {
    (void)signal, (void)cause;
    ((ucontext_t *)context)->uc_mcontext.gregs[REG_EFL] |= TRAP_FLAG;
}

static void step_through(search *task) {
    void (*volatile run)(search *) = run_search;
    sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = on_step, .sa_flags = SA_SIGINFO}, NULL);
    sigaction(SIGUSR1, &(struct sigaction){.sa_sigaction = start_stepping, .sa_flags = SA_SIGINFO},
              NULL);
    stepped.count = 0;
    raise(SIGUSR1);
    run(task);
}

static void read_stream(void *context, const sl_stream_word *from, const sl_stream_word *to) {
    while (from < to) {
        const sl_block *block = sl_stream_block(from++);
        const sl_access *access = block->accesses;
        uintptr_t address = block->start;
        for (size_t i = 0; i < block->instruction_count;
             address += block->instructions[i++].length) {
            note(context, address);
            for (size_t j = 0; j < block->instructions[i].access_count; j++) {
                if (access->shape != SL_SHAPE_GATHER)
                    note(context, *from);
                from += sl_access_words(access++);
            }
        }
    }
}

static void compare(const sl_linked_kernel *linked, search *task) {
    const sl_hints hints = {.wildcard = -1, .t_slow = 3};
    task->kernel = linked->kernel;
    assert_true(task->kernel->table_bytes(PATTERN_BYTES) <= sizeof task->tables);
    if (task->kernel->prepare)
        task->kernel->prepare(task->tables, task->pattern, PATTERN_BYTES, &hints);
    run_search(task); /* binds its symbols */
    step_through(task);
    const size_t found = task->found;

    traced.count = task->found = 0;
    g_autoptr(sl_tracer) tracer = sl_tracer_new(read_stream, &traced, NULL);
    const sl_traced_call call = {(void (*)(void))run_search, {(uintptr_t)task}};
    assert_true(sl_tracer_call(tracer, call, NULL));
    assert_int_equal(task->found, found);
    assert_int_equal(found, 2);
    assert_in_range(stepped.count, 50, MOST_STEPS - 1);
    if (traced.count != stepped.count ||
        memcmp(traced.words, stepped.words, stepped.count * sizeof *stepped.words) != 0)
        fail_msg("%s: %zu words traced, and %zu stepped", linked->symbol, traced.count,
                 stepped.count);
}

TEST(traces_equal_single_stepping) {
    static const char *const scalar[] = {"libc", "tuned-bm", "two-way", "scout", "epsm", NULL};
    static search task;
    sl_random random = {1};
    for (size_t i = 0; i < TEXT_BYTES; i++)
        task.text[i] = (uint8_t)('a' + sl_random_below(&random, 8));
    memcpy(task.pattern, task.text + 100, PATTERN_BYTES);
    memcpy(task.text + TEXT_BYTES - PATTERN_BYTES, task.pattern, PATTERN_BYTES);
    size_t compared = 0, widest = 0;
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_linked_kernel *linked = &sl_linked_kernels[i];
        const sl_kernel *kernel = linked->kernel;
        if (linked->isa ? !sl_cpu_runs(linked->isa) : !g_strv_contains(scalar, kernel->name))
            continue;
        if (kernel->terminated || kernel->min_length > PATTERN_BYTES ||
            (kernel->max_length && kernel->max_length < PATTERN_BYTES))
            continue;
        compare(linked, &task);
        compared++;
        widest += g_strcmp0(linked->isa, "avx512") == 0;
    }
    print_message("%zu variants, %zu of them AVX-512\n", compared, widest);
    assert_true(compared >= 10);
    assert_true(widest >= 3 || !sl_cpu_runs("avx512"));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(traces_equal_single_stepping)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else
int main(void) {
    return 77;
}
#endif
