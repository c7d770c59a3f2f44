/* Loops of x86-64 instructions. A chain of dependent ones gives a latency, independent ones give
 * an interval, and one among many fillers gives the slots that it takes. */
#include "counters/calibration/assembly_private.h"

#include <math.h>

#if defined(__x86_64__)

#define SLOT_COPIES 8
#define FILLERS 24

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
OPERATION(VECTOR, vector_compare, "vpcmpeqb ymm0, ymm0, ymm1", "vpcmpeqb ymm\\n, ymm0, ymm1")
OPERATION(VECTOR, vector_average, "vpavgb ymm0, ymm0, ymm1", "vpavgb ymm\\n, ymm0, ymm1")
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
    {SL_OP_VECTOR_COMPARE, AVX2, LOOPS(vector_compare)},
    {SL_OP_VECTOR_AVERAGE, AVX2, LOOPS(vector_average)},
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
LONG_LOOP(five_slots, 64, NOPS(4))
LONG_LOOP(seven_slots, 64, NOPS(6))
LONG_LOOP(nine_slots, 64, NOPS(8))
LONG_LOOP(thirteen_slots, 64, NOPS(12))
LOOP(calls, "sub rsp, 128; jmp 2f; .p2align 6; 5: ret", CHAIN("call 5b; .p2align 5"),
     "add rsp, 128")

VECTOR(wide_vectors, APART("vpaddb zmm\\n, zmm0, zmm1"))

/* The second chain of square roots starts only once it is inside the window. */
#define ROOTS ".rept 12\n sqrtsd xmm0, xmm0\n.endr\n"
#define NEW_ROOTS "xorps xmm0, xmm0; cvtsi2sd xmm0, rsi\n" ROOTS
#define WINDOW_FILLERS 1200
SCALAR(roots, NEW_ROOTS "movd eax, xmm0; and eax, ecx; add rsi, rax")
SCALAR(roots_far_apart, NEW_ROOTS ".rept 50\n" FILL "\n.endr")

static double long_lap_cycles(sl_probing *probing, loop *run) {
    return lap_cycles(probing, run) * LAPS / LONG_LAPS;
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

/* The first loop that takes a whole cycle for its last slot has one more than a fetch holds. */
static double fetch_width(sl_probing *probing, double tight, double width) {
    static const struct {
        loop *run;
        double slots;
    } loops[] = {{five_slots, 5}, {seven_slots, 7}, {nine_slots, 9}, {thirteen_slots, 13}};
    for (size_t i = 0; i < G_N_ELEMENTS(loops); i++) {
        const double flowing = fmax(tight, loops[i].slots / width);
        if (flowing < tight + 0.8 && long_lap_cycles(probing, loops[i].run) > tight + 0.9)
            return loops[i].slots - 1;
    }
    return sl_core_assumed().fetch_width.value;
}

static void probe_fetch(sl_probing *probing, sl_core *core) {
    const double tight = long_lap_cycles(probing, tight_loop);
    core->taken_branch_interval = sl_measured(tight);
    core->fetch_width = sl_measured(fetch_width(probing, tight, core->width.value));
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

void sl_probe_instructions(sl_probing *probing, sl_core *core) {
    const double filler_lap = lap_cycles(probing, fillers);
    probe_dispatch(probing, filler_lap, core);
    probe_fetch(probing, core);
    probe_operations(probing, filler_lap, core);
    if (supports(AVX512))
        core->wide_vector_factor =
            sl_measured(each(probing, wide_vectors) / interval_of(core, SL_OP_VECTOR));
    sl_probe_accesses(probing, core);
    sl_probe_ports(probing, core);
}

#else

void sl_probe_instructions(sl_probing *probing, sl_core *core) {
    core->width = sl_measured_whole(probing->full_width);
}

#endif
