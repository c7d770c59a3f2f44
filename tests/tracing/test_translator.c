/* Hand-written code that tries each corner of the translator, run through the simulator. */
#ifdef SL_WITH_TRANSLATOR

#include "counters/simulator/simulation.h"
#include "testing.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>

/* Each takes the address of 8 KiB of memory, and its result must be the same when it is traced. */
typedef uint64_t routine(void *memory);
#define ROUTINE(name, code)                                                                        \
    routine name;                                                                                  \
    __asm__(".pushsection .text\n.intel_syntax noprefix\n" #name ":" code                          \
            "\nret\n.att_syntax\n.popsection")

typedef struct {
    routine *code;
    uint64_t answer;
} errand;

static _Alignas(4096) uint8_t memory[8192];

static void run(void *context, size_t first, size_t count) {
    (void)first, (void)count;
    errand *task = context;
    task->answer = task->code(memory);
}

static uint64_t take_answer(void *context) {
    return ((errand *)context)->answer;
}

ROUTINE(nothing, "xor eax, eax");
routine hints;

static bool simulate(routine *code, sl_simulated_counts *counts, GError **error) {
    const sl_simulator_setup setup = {
        .memory = {.caches = {{32 << 10, 8, 64}, {0}, {1 << 20, 16, 64}},
                   .tlb_entries = 64,
                   .prefetch = code == hints,
                   .page_bytes = 4096}};
    errand task = {.code = code};
    const sl_work work = {
        .pieces = 1, .sets = 1, .run = run, .take_answer = take_answer, .context = &task};
    return sl_simulate(&setup, &work, counts, error);
}

/* What `code` adds to a routine of one instruction. `lines` are those brought into an empty L1. */
static void expect(routine *code, uint64_t instructions, uint64_t loads, uint64_t stores,
                   uint64_t lines) {
    g_autoptr(GError) error = NULL;
    sl_simulated_counts floor = {0}, counts = {0};
    if (!simulate(nothing, &floor, &error) || !simulate(code, &counts, &error))
        fail_msg("%s", error->message);
    assert_int_equal(counts.instructions - floor.instructions + 1, instructions);
    assert_int_equal(counts.loads - floor.loads, loads);
    assert_int_equal(counts.stores - floor.stores, stores);
    if (lines > 0)
        assert_int_equal(counts.misses.fills[SL_FROM_L1] - floor.misses.fills[SL_FROM_L1], lines);
}

static void expect_refusal(routine *code, const char *reason) {
    g_autoptr(GError) error = NULL;
    sl_simulated_counts counts;
    assert_false(simulate(code, &counts, &error));
    assert_holds(error->message, reason);
}

/* The carry outlives a jump, a call and a return; the red zone outlives the jump. */
ROUTINE(flags_and_red_zone, "mov qword ptr [rsp - 24], 7; stc; jmp 1f; 2: ret; 1: call 2b;"
                            "mov rax, [rsp - 24]; adc rax, 0");
ROUTINE(every_register, "push rbx; push rbp; push r12; push r13; push r14; push r15; mov eax, 1;"
                        ".irp r, rbx, rcx, rdx, rsi, rbp, r8, r9, r10, r11, r12, r13, r14, r15\n"
                        "lea \\r, [rax + 1]; mov [rdi], \\r; add rax, \\r\n.endr\n"
                        ".irp r, rbx, rcx, rdx, rsi, rbp, r8, r9, r10, r11, r12, r13, r14, r15\n"
                        "xor rax, \\r\n.endr\n"
                        "pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx");
ROUTINE(short_branches, "xor eax, eax; mov ecx, 5; 1: inc eax; loop 1b; jrcxz 2f; ud2; 2:");
ROUTINE(popped_argument, "push 3; call 1f; jmp 2f; 1: mov rax, [rsp + 8]; ret 8; 2:");
ROUTINE(indirect, "lea rax, [rip + 1f]; mov [rdi], rax; call [rdi]; lea rcx, [rip + 2f]; jmp rcx;"
                  "1: mov eax, 9; ret; 2:");
ROUTINE(constants, "mov eax, 3; mov ecx, 4; mul qword ptr [rip + 1f]; add rax, rcx;"
                   "cmp byte ptr [rip + 1f], 5; adc rax, fs:0; jmp 2f; 1: .quad 6; 2:");
ROUTINE(narrow_address,
        "mov rcx, -1; lea eax, [ecx + 2]; nop dword ptr [rax]; mov dl, [rdi + rax * 8]");
ROUTINE(long_loop,
        "xor eax, eax; mov ecx, 100000; 1: add rax, [rdi]; add rax, rcx; dec ecx; jnz 1b");

TEST(keeps_the_state_of_the_machine) {
    expect(flags_and_red_zone, 7, 2, 2, 0);
    expect(every_register, 65, 6, 19, 0);
    expect(short_branches, 13, 0, 0, 0);
    expect(popped_argument, 5, 2, 2, 0);
    expect(indirect, 7, 2, 2, 0);
    expect(constants, 7, 3, 0, 0);
    expect(narrow_address, 4, 1, 0, 1);
    expect(long_loop, 400002, 100000, 0, 1);
}

ROUTINE(fill, "xor eax, eax; mov ecx, 80; rep stosq");
ROUTINE(copy_down, "lea rsi, [rdi + 127]; add rdi, 4096 + 127; mov ecx, 128; std; rep movsb; cld;"
                   "xor eax, eax");
ROUTINE(find_byte,
        "mov byte ptr [rdi + 70], 1; mov al, 1; mov ecx, 4096; repne scasb; mov rax, rcx");
ROUTINE(straddle, "mov rax, [rdi + 60]");
ROUTINE(hints,
        "prefetcht0 [rdi]; mov al, [rdi + 64]; clflush [rdi + 64]; movzx eax, byte ptr [rdi + 64]");

/* Each touches one line, if the address that no operand spells out is right. */
ROUTINE(push_below, "mov rax, rsp; lea rsp, [rdi + 128]; push rax; pop rsp; xor eax, eax");
ROUTINE(thread_local_word, "mov rax, fs:0; mov rax, [rax]");

TEST(follows_implicit_addresses) {
    expect(push_below, 5, 1, 1, 1);
    expect(thread_local_word, 2, 2, 0, 1);
    expect(fill, 3, 0, 80, 10);
    expect(copy_down, 7, 128, 128, 4);
    expect(find_byte, 5, 71, 1, 2);
    expect(straddle, 1, 1, 0, 2);
    expect(hints, 4, 2, 0, 3);
}

/* Each would touch two lines, but for its mask. */
ROUTINE(masked_half, "vpcmpeqd xmm1, xmm1, xmm1; vpmaskmovd ymm0, ymm1, [rdi + 48];"
                     "vpmaskmovq [rdi + 176], ymm1, ymm0; vzeroupper; xor eax, eax");
ROUTINE(gather_half, "vmovdqu ymm2, [rip + 1f]; vpcmpeqd xmm1, xmm1, xmm1;"
                     "vpgatherdd ymm0, [rdi + ymm2 * 4 + 1024], ymm1; vzeroupper; xor eax, eax;"
                     "jmp 2f; .balign 32; 1: .long -16, 0, 1, 32, 64, 128, 256, 512; 2:");
ROUTINE(masked_bytes, "mov eax, 0xffff; kmovq k1, rax; vmovdqu8 zmm0{k1}{z}, [rdi + 48];"
                      "vpcmpeqb k2{k1}, zmm0, [rdi + 176]; vpcompressd [rdi + 256]{k1}, zmm0;"
                      "kmovq rax, k2; vzeroupper");

TEST(honours_avx2_masks) {
    if (!__builtin_cpu_supports("avx2"))
        skip();
    expect(masked_half, 5, 1, 1, 2);
    expect(gather_half, 6, 5, 0, 4);
}

TEST(honours_avx512_masks) {
    if (!__builtin_cpu_supports("avx512bw"))
        skip();
    expect(masked_bytes, 7, 2, 1, 3);
}

ROUTINE(process_id, "mov eax, 39; syscall");
ROUTINE(yield, "mov eax, 24; syscall");
ROUTINE(table_lookup, "push rbx; mov rbx, rdi; xor eax, eax; xlatb; pop rbx");
ROUTINE(clock_reading, "rdtsc");

static uint64_t allocate(void *unused) {
    (void)unused;
    void *volatile large = g_malloc0(1 << 26);
    g_free(large);
    return 0;
}

static uint64_t generated(void *unused) {
    static const uint8_t returns_zero[] = {0x31, 0xc0, 0xc3};
    void *page =
        mmap(NULL, 4096, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memcpy(page, returns_zero, sizeof returns_zero);
    const uint64_t answer = ((routine *)(uintptr_t)page)(unused);
    munmap(page, 4096);
    return answer;
}

TEST(says_what_it_cannot_follow) {
    sl_simulated_counts counts;
    expect(process_id, 2, 0, 0, 0);
    assert_true(simulate(allocate, &counts, NULL));
    expect_refusal(yield, "system call");
    expect_refusal(table_lookup, "does not know the addresses");
    expect_refusal(generated, "made or loaded while it ran");
    expect_refusal(clock_reading, "another answer");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keeps_the_state_of_the_machine),
        cmocka_unit_test(follows_implicit_addresses), cmocka_unit_test(honours_avx2_masks),
        cmocka_unit_test(honours_avx512_masks), cmocka_unit_test(says_what_it_cannot_follow)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else
int main(void) {
    return 77;
}
#endif
