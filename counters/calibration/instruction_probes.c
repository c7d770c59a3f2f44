/* Loops of x86-64 instructions. A chain of dependent ones gives a latency, independent ones give
 * an interval, and one among many fillers gives the slots that it takes. */
#include "counters/calibration/probing_private.h"
#include "system/random.h"

#include <math.h>

#if defined(__x86_64__)

#define LAPS 500
#define COPIES 32
#define SLOT_COPIES 8
#define FILLERS 24

enum { ZERO_BYTES = 2048, RANDOM_BYTES = 512 };

/* On entry rsi points at those bytes, rbx is 1, and rax, rcx and rdx are 0. */
#define LOOP(name, setup, body, finish)                                                            \
    static void name(void *memory) {                                                               \
        size_t laps = LAPS;                                                                        \
        __asm__ volatile(".intel_syntax noprefix\n"                                                \
                         "mov ebx, 1; xor eax, eax; xor ecx, ecx; xor edx, edx\n" setup "\n"       \
                         ".p2align 6\n"                                                            \
                         "2: " body "\n"                                                           \
                         "dec rdi; jnz 2b\n"                                                       \
                         "3: " finish "\n"                                                         \
                         ".att_syntax"                                                             \
                         : "+D"(laps)                                                              \
                         : "S"(memory)                                                             \
                         : "rax", "rbx", "rcx", "rdx", "r8", "r9", "r10", "r11", "r12", "r13",     \
                           "r14", "r15", "xmm0", "xmm1", "xmm2", "xmm8", "xmm9", "xmm10", "xmm11", \
                           "xmm12", "xmm13", "xmm14", "xmm15", "cc", "memory");                    \
    }
#define SCALAR(name, body) LOOP(name, "", body, "")
#define VECTOR(name, body)                                                                         \
    LOOP(name, "vzeroall; vcvtsi2sd xmm0, xmm0, ebx; vcvtsi2sd xmm1, xmm1, ebx", body, "vzeroupper")

/* COPIES in all. In the second, \n runs through the registers 8 to 15. */
#define CHAIN(text) ".rept 32\n" text "\n.endr"
#define EACH_REGISTER(text) ".irp n, 8, 9, 10, 11, 12, 13, 14, 15\n" text "\n.endr"
#define APART(text) ".rept 4\n" EACH_REGISTER(text) "\n.endr"

/* FILLERS that need no port. They are not NOPs, which some cores dispatch in pairs. */
#define FILL ".rept 8\n xor ecx, ecx; mov edx, ebx; xorps xmm2, xmm2\n.endr"
#define VECTOR_FILL ".rept 8\n xor ecx, ecx; mov edx, ebx; vpxor xmm2, xmm2, xmm2\n.endr"
#define SCALAR_FILL FILL

#define OPERATION(KIND, name, chained, independent)                                                \
    KIND(name##_chain, CHAIN(chained))                                                             \
    KIND(name##_apart, APART(independent))                                                         \
    KIND(name##_filled, EACH_REGISTER(independent "\n" KIND##_FILL))

OPERATION(SCALAR, move, "imul rcx, rax, 3; mov rax, rcx", "mov r\\n, rbx")
OPERATION(SCALAR, integer, "add rax, rbx", "add r\\n, rbx")
OPERATION(SCALAR, shift, "shl rax, 3", "shl r\\n, 3")
OPERATION(SCALAR, choose, "cmovb rax, rbx", "cmovb r\\n, rbx")
OPERATION(SCALAR, scaled_lea, "lea rax, [rbx + 4 * rax]", "lea r\\n, [rbx + 4 * rsi]")
OPERATION(SCALAR, three_lea, "lea rax, [rax + rbx + 8]", "lea r\\n, [rsi + rbx + 8]")
OPERATION(SCALAR, multiply, "imul rax, rax", "imul r\\n, rbx, 3")
OPERATION(SCALAR, divide, "or eax, 0x12345; div rbx", "mov eax, 0x12345; xor edx, edx; div rbx")
OPERATION(SCALAR, scan_bits, "or rax, rbx; bsr rax, rax", "bsr r\\n, rbx")
OPERATION(VECTOR, count_bits, "popcnt rax, rax", "popcnt r\\n, rbx")
OPERATION(VECTOR, count_zeros, "tzcnt rax, rax", "tzcnt r\\n, rbx")
OPERATION(VECTOR, crc, "crc32 rax, rbx", "crc32 r\\n, rbx")
OPERATION(VECTOR, vector, "vpaddb ymm0, ymm0, ymm1", "vpaddb ymm\\n, ymm0, ymm1")
OPERATION(VECTOR, vector_shift, "vpsllw ymm0, ymm0, 1", "vpsllw ymm\\n, ymm0, 1")
OPERATION(VECTOR, shuffle, "vpshufd ymm0, ymm0, 27", "vpshufd ymm\\n, ymm0, 27")
OPERATION(VECTOR, permute, "vpbroadcastb ymm0, xmm0", "vpbroadcastb ymm\\n, xmm0")
OPERATION(VECTOR, vector_multiply, "vpmullw ymm0, ymm0, ymm1", "vpmullw ymm\\n, ymm0, ymm1")
OPERATION(VECTOR, sad, "vmpsadbw xmm0, xmm0, xmm1, 0", "vmpsadbw xmm\\n, xmm0, xmm1, 0")
OPERATION(VECTOR, strings, "vpcmpestrm xmm0, xmm1, 12", "vpcmpestrm xmm\\n, xmm1, 12")
OPERATION(VECTOR, from_vector, "vmovd xmm0, eax; vpmovmskb eax, ymm0", "vpmovmskb r\\n, ymm0")
OPERATION(VECTOR, to_vector, "vmovd xmm0, eax; vpmovmskb eax, ymm0", "vmovd xmm\\n, eax")
OPERATION(VECTOR, from_mask, "kmovd k1, eax; kmovd eax, k1", "kmovq r\\n, k1")
OPERATION(VECTOR, to_mask, "vmovd xmm0, eax; vpcmpeqb k1, zmm0, zmm1; kmovd eax, k1",
          "vpcmpeqb k1, zmm0, zmm1")
OPERATION(VECTOR, mask, "kord k1, k1, k2", "kord k1, k2, k3")
OPERATION(VECTOR, real, "vmulsd xmm0, xmm0, xmm1", "vmulsd xmm\\n, xmm0, xmm1")
OPERATION(VECTOR, real_divide, "vdivsd xmm0, xmm0, xmm1", "vdivsd xmm\\n, xmm0, xmm1")

typedef enum { ANY_X86, AVX2, AVX512 } extension;
typedef void loop(void *memory);

/* In an order that measures each chain's other members first. */
static const struct {
    sl_operation operation;
    extension needs;
    loop *chain, *apart, *filled;
    sl_operation others[2]; /* in the chain */
    bool round_trip;        /* there and back can only be timed together: each way gets half */
    int helpers;            /* instructions beside the independent one */
} probes[] = {
#define LOOPS(name) .chain = name##_chain, .apart = name##_apart, .filled = name##_filled
    {SL_OP_INTEGER, ANY_X86, LOOPS(integer)},
    {SL_OP_MULTIPLY, ANY_X86, LOOPS(multiply)},
    {SL_OP_MOVE, ANY_X86, LOOPS(move), .others = {SL_OP_MULTIPLY}},
    {SL_OP_SHIFT, ANY_X86, LOOPS(shift)},
    {SL_OP_SELECT, ANY_X86, LOOPS(choose)},
    {SL_OP_SCALED_LEA, ANY_X86, LOOPS(scaled_lea)},
    {SL_OP_THREE_LEA, ANY_X86, LOOPS(three_lea)},
    {SL_OP_DIVIDE, ANY_X86, LOOPS(divide), .others = {SL_OP_INTEGER}, .helpers = 2},
    {SL_OP_SCAN_BITS, ANY_X86, LOOPS(scan_bits), .others = {SL_OP_INTEGER}},
    {SL_OP_COUNT_BITS, AVX2, LOOPS(count_bits)},
    {SL_OP_COUNT_ZEROS, AVX2, LOOPS(count_zeros)},
    {SL_OP_CRC, AVX2, LOOPS(crc)},
    {SL_OP_VECTOR, AVX2, LOOPS(vector)},
    {SL_OP_VECTOR_SHIFT, AVX2, LOOPS(vector_shift)},
    {SL_OP_VECTOR_SHUFFLE, AVX2, LOOPS(shuffle)},
    {SL_OP_VECTOR_PERMUTE, AVX2, LOOPS(permute)},
    {SL_OP_VECTOR_MULTIPLY, AVX2, LOOPS(vector_multiply)},
    {SL_OP_SLIDING_SAD, AVX2, LOOPS(sad)},
    {SL_OP_STRING_COMPARE, AVX2, LOOPS(strings)},
    {SL_OP_FROM_VECTOR, AVX2, LOOPS(from_vector), .round_trip = true},
    {SL_OP_TO_VECTOR, AVX2, LOOPS(to_vector), .round_trip = true},
    {SL_OP_FROM_MASK, AVX512, LOOPS(from_mask), .round_trip = true},
    {SL_OP_TO_MASK, AVX512, LOOPS(to_mask), .others = {SL_OP_TO_VECTOR, SL_OP_FROM_MASK}},
    {SL_OP_MASK, AVX512, LOOPS(mask)},
    {SL_OP_FLOAT, AVX2, LOOPS(real)},
    {SL_OP_FLOAT_DIVIDE, AVX2, LOOPS(real_divide)},
};

SCALAR(fillers, EACH_REGISTER(FILL))
SCALAR(untaken_branches, "test ebx, ebx\n" CHAIN("jz 3f; nop"))
SCALAR(fusable_pairs, EACH_REGISTER("cmp eax, ebx; je 3f\n" FILL))

/* One long loop that starts so many bytes into a line. */
#define LONG_LAPS 8000
#define ODD_SLOTS 25
#define LONG_LOOP(name, skipped, body)                                                             \
    LOOP(name,                                                                                     \
         "mov r8d, 8000; jmp 4f; .p2align 6; .skip " #skipped "; 4: " body                         \
         "; sub r8, 1; jnz 4b; .p2align 6; jmp 3f",                                                \
         "", "")
#define NOPS(count) ".rept " #count "; nop dword ptr [rax]; .endr"
LONG_LOOP(tight_loop, 64, NOPS(2))
LONG_LOOP(crossing_loop, 58, NOPS(3))
LONG_LOOP(odd_loop, 112, NOPS(24))
LOOP(calls, "sub rsp, 128; jmp 2f; .p2align 6; 5: ret", CHAIN("call 5b; .p2align 5"),
     "add rsp, 128")

SCALAR(indexed_loads, CHAIN("movzx eax, byte ptr [rsi + rax]"))
SCALAR(scaled_loads, CHAIN("mov eax, [rsi + 4 * rax]; and eax, ebx"))
SCALAR(extending_loads, CHAIN("movsxd rax, dword ptr [rsi + rax]"))
SCALAR(forwarded_loads, CHAIN("mov [rsi + 8], rax; mov rax, [rsi + 8]; add rax, rax"))

/* A byte of text, then its entry in a table: scattered loads meet in the L1's banks, as a search's
 * do. */
SCALAR(look_ups, APART("movzx ecx, byte ptr [rsi + rdx + 2048 + \\n]; mov r\\n, [rsi + 8 * rcx]; "
                       ".if \\n == 15; add edx, 8; and edx, 255; .endif"))
SCALAR(stores, APART("mov [rsi + 8 * \\n], rax"))
VECTOR(vector_load_chain, CHAIN("vmovdqu ymm0, [rsi + rax]; vpmovmskb eax, ymm0"))
VECTOR(vector_loads, APART("vmovdqu ymm\\n, [rsi + 32 * \\n]"))
VECTOR(split_loads, APART("vmovdqu ymm\\n, [rsi + 32 * \\n + 1]")) /* every other one */
VECTOR(vector_stores, APART("vmovdqu [rsi + 32 * \\n], ymm2"))
VECTOR(wide_vectors, APART("vpaddb zmm\\n, zmm0, zmm1"))

#define FILL_STRING(words) "mov r8, rdi; mov rdi, rsi; mov ecx, " #words "; rep stosq; mov rdi, r8"
SCALAR(short_strings, FILL_STRING(32))
SCALAR(long_strings, FILL_STRING(256))

/* The second chain of square roots starts only once it is inside the window. */
#define ROOTS ".rept 12\n sqrtsd xmm0, xmm0\n.endr\n"
#define NEW_ROOTS "xorps xmm0, xmm0; cvtsi2sd xmm0, rsi\n" ROOTS
#define WINDOW_FILLERS 1200
SCALAR(roots, NEW_ROOTS "movd eax, xmm0; and eax, ecx; add rsi, rax")
SCALAR(roots_far_apart, NEW_ROOTS ".rept 50\n" FILL "\n.endr")

static bool supports(extension needed) {
    return needed == ANY_X86 ||
           (needed == AVX2 ? __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")
                           : __builtin_cpu_supports("avx512bw"));
}

static double lap_cycles(sl_probing *probing, loop *run) {
    _Alignas(256) uint8_t memory[ZERO_BYTES + RANDOM_BYTES] = {0};
    sl_random random = {1};
    for (size_t i = 0; i < RANDOM_BYTES; i++)
        memory[ZERO_BYTES + i] = (uint8_t)sl_random_next(&random);
    return sl_probe_cycles(probing, run, memory) / LAPS;
}

static double each(sl_probing *probing, loop *run) {
    return lap_cycles(probing, run) / COPIES;
}

static double long_lap_cycles(sl_probing *probing, loop *run) {
    return lap_cycles(probing, run) * LAPS / LONG_LAPS;
}

static double latency_of(const sl_core *core, sl_operation operation) {
    return core->operations[operation].latency.value;
}

/* `filler_lap` is the time of the fillers alone. */
static double slots_of(sl_probing *probing, loop *filled, double filler_lap, const sl_core *core) {
    return (lap_cycles(probing, filled) - filler_lap) * core->width.value / SLOT_COPIES;
}

static void probe_operations(sl_probing *probing, double filler_lap, sl_core *core) {
    for (size_t i = 0; i < G_N_ELEMENTS(probes); i++) {
        if (!supports(probes[i].needs))
            continue;
        sl_operation_cost *cost = &core->operations[probes[i].operation];
        const double chain = round(each(probing, probes[i].chain)) -
                             latency_of(core, probes[i].others[0]) -
                             latency_of(core, probes[i].others[1]);
        cost->latency = sl_measured(probes[i].round_trip ? chain / 2 : chain);
        cost->interval = sl_measured(each(probing, probes[i].apart));
        /* Fillers show the slots only if they take longer than the instruction itself. */
        if (cost->interval.value * core->width.value < FILLERS * 1.25)
            cost->slots = sl_measured_whole(
                fmax(slots_of(probing, probes[i].filled, filler_lap, core) - probes[i].helpers, 1));
    }
}

static void probe_fetch(sl_probing *probing, sl_core *core) {
    const double tight = long_lap_cycles(probing, tight_loop);
    core->taken_branch_interval = sl_measured(tight);
    core->line_crossing_interval = sl_measured(long_lap_cycles(probing, crossing_loop) - tight);
    core->call_delay = sl_measured(each(probing, calls) / 2 - tight);
    core->operations[SL_OP_BRANCH].interval = sl_measured(each(probing, untaken_branches));
}

static void probe_dispatch(sl_probing *probing, double filler_lap, sl_core *core) {
    core->width = sl_measured_whole(fmax(SLOT_COPIES * FILLERS / filler_lap, 1));
    core->fuses_compares = sl_measured(slots_of(probing, fusable_pairs, filler_lap, core) < 1.5);
    const double flowing = ODD_SLOTS / core->width.value;
    core->taken_branch_ends_group =
        sl_measured(long_lap_cycles(probing, odd_loop) > (flowing + ceil(flowing)) / 2 + 0.1);
    const double outside = lap_cycles(probing, roots_far_apart) - lap_cycles(probing, roots);
    core->window = sl_measured_whole(WINDOW_FILLERS - outside * core->width.value);
}

static void probe_loads_and_stores(sl_probing *probing, sl_core *core) {
    const double integer = latency_of(core, SL_OP_INTEGER);
    core->indexed_load_latency = sl_measured_whole(each(probing, indexed_loads));
    core->scaled_load_latency = sl_measured_whole(each(probing, scaled_loads) - integer);
    core->operations[SL_OP_SIGN_EXTEND].latency =
        sl_measured_whole(each(probing, extending_loads) - core->indexed_load_latency.value);
    core->forwarding_latency = sl_measured_whole(each(probing, forwarded_loads) - integer);
    core->load_interval = sl_measured(each(probing, look_ups) / 2);
    core->store_interval = sl_measured(each(probing, stores));

    const double four_lines = lap_cycles(probing, short_strings);
    core->string_line_interval = sl_measured((lap_cycles(probing, long_strings) - four_lines) / 28);
    core->string_start = sl_measured(four_lines - 4 * core->string_line_interval.value);
}

static void probe_vector_accesses(sl_probing *probing, sl_core *core) {
    core->vector_load_latency =
        sl_measured(round(each(probing, vector_load_chain)) - latency_of(core, SL_OP_FROM_VECTOR));
    core->vector_load_interval = sl_measured(each(probing, vector_loads));
    core->split_load_interval =
        sl_measured(2 * each(probing, split_loads) - core->vector_load_interval.value);
    core->vector_store_interval = sl_measured(each(probing, vector_stores));
    if (supports(AVX512))
        core->wide_vector_factor = sl_measured(each(probing, wide_vectors) /
                                               core->operations[SL_OP_VECTOR].interval.value);
}

void sl_probe_instructions(sl_probing *probing, sl_core *core) {
    probe_fetch(probing, core);
    probe_loads_and_stores(probing, core);
    const double filler_lap = lap_cycles(probing, fillers);
    probe_dispatch(probing, filler_lap, core);
    probe_operations(probing, filler_lap, core);
    if (supports(AVX2))
        probe_vector_accesses(probing, core);
}

#else

void sl_probe_instructions(sl_probing *probing, sl_core *core) {
    core->width = sl_measured_whole(probing->full_width);
}

#endif
