/* Loads and stores that hit the L1: their latencies, their ports and their queue. */
#include "counters/calibration/assembly_private.h"
#include "counters/core/contention.h"

#include <math.h>

#if defined(__x86_64__)

SCALAR(indexed_loads, CHAIN("movzx eax, byte ptr [rsi + rax]"))
SCALAR(scaled_loads, CHAIN("mov eax, [rsi + 4 * rax]; and eax, ebx"))
SCALAR(extending_loads, CHAIN("movsxd rax, dword ptr [rsi + rax]"))
SCALAR(forwarded_loads, CHAIN("mov [rsi + 8], rax; mov rax, [rsi + 8]; add rax, rax"))

static void probe_latencies(sl_probing *probing, sl_core *core) {
    const double integer = latency_of(core, SL_OP_INTEGER);
    core->indexed_load_latency = sl_measured_whole(each(probing, indexed_loads));
    core->scaled_load_latency = sl_measured_whole(each(probing, scaled_loads) - integer);
    core->operations[SL_OP_SIGN_EXTEND].latency =
        sl_measured_whole(each(probing, extending_loads) - core->indexed_load_latency.value);
    core->forwarding_latency = sl_measured_whole(each(probing, forwarded_loads) - integer);
}

SCALAR(loads, APART("mov r\\n, [rsi + 8 * \\n]"))
SCALAR(stores, APART("mov [rsi + 8 * \\n], rax"))
SCALAR(scattered_stores, APART("mov [rsi + 72 * \\n], rax"))
SCALAR(three_loads_two_stores,
       APART("mov rcx, [rsi]; mov [rsi + 8 * \\n], rax; mov rcx, [rsi + 8]; "
             "mov [rsi + 8 * \\n], rax; mov rcx, [rsi + 16]"))

static void probe_intervals(sl_probing *probing, sl_core *core) {
    core->load_interval = sl_measured(each(probing, loads));
    core->store_interval = sl_measured(each(probing, stores));
    core->scattered_store_interval = sl_measured(each(probing, scattered_stores));
    const double mixed = each(probing, three_loads_two_stores);
    const double apart = fmax(fmax(3 * core->load_interval.value, 2 * core->store_interval.value),
                              5 / core->width.value);
    core->access_interval = sl_measured(mixed > 1.2 * apart ? mixed / 5 : 0);
}

/* Independent chains of so many loads. */
#define CHAINED_LOADS 48
#define LOAD_CHAINS(length)                                                                        \
    ".rept 48 / " #length "\n mov rcx, [rsi]\n"                                                    \
    ".rept " #length " - 1\n mov rcx, [rsi + rcx]\n .endr\n .endr"
SCALAR(chains_of_3, LOAD_CHAINS(3))
SCALAR(chains_of_12, LOAD_CHAINS(12))
SCALAR(chains_of_24, LOAD_CHAINS(24))

/* How long the average load of a chain waits, if one enters the queue in each `interval`. */
static double mean_wait(double length, double latency, double interval) {
    return (latency - interval) * (length + 1) / 2;
}

/* By Little's law, the queue's size is a load's stay over the interval between loads. Two lengths
 * of chain take the unknown delay out of that. The model frees entries in order, so there a
 * short chain stays for all its latencies and the delay. */
static void probe_load_queue(sl_probing *probing, sl_core *core) {
    const double latency = core->indexed_load_latency.value;
    const double brief = lap_cycles(probing, chains_of_3) / CHAINED_LOADS;
    const double quick = lap_cycles(probing, chains_of_12) / CHAINED_LOADS;
    const double slow = lap_cycles(probing, chains_of_24) / CHAINED_LOADS;
    if (!sl_is_own_limit(slow, quick) || !sl_is_own_limit(quick, core->load_interval.value))
        return;
    core->load_queue = sl_measured_whole(
        (mean_wait(24, latency, slow) - mean_wait(12, latency, quick)) / (slow - quick));
    const double stay = brief * (core->load_queue.value + 2);
    core->load_queue_delay =
        sl_measured(sl_is_own_limit(brief, core->load_interval.value) ? stay - 3 * latency : 0);
}

#define FILL_STRING(words) "mov r8, rdi; mov rdi, rsi; mov ecx, " #words "; rep stosq; mov rdi, r8"
SCALAR(short_strings, FILL_STRING(32))
SCALAR(long_strings, FILL_STRING(256))

static void probe_strings(sl_probing *probing, sl_core *core) {
    const double four_lines = lap_cycles(probing, short_strings);
    core->string_line_interval = sl_measured((lap_cycles(probing, long_strings) - four_lines) / 28);
    core->string_start = sl_measured(four_lines - 4 * core->string_line_interval.value);
}

VECTOR(vector_load_chain, CHAIN("vmovdqu ymm0, [rsi + rax]; vpmovmskb eax, ymm0"))
VECTOR(vector_loads, APART("vmovdqu ymm\\n, [rsi + 32 * \\n]"))
VECTOR(vector_stores, APART("vmovdqu [rsi + 32 * \\n], ymm2"))
/* Two streams, as a filter reads them. Every other load of each crosses a line. */
VECTOR(split_loads, APART("vmovdqu ymm0, [rsi + 32 * \\n + 1]; vmovdqu ymm1, [rsi + 32 * \\n + 9]"))
VECTOR(spills, APART("vmovdqu xmm0, [rsi + 16 * \\n]; vmovdqa [rsi], xmm0; vmovdqa xmm1, [rsi]"))

static void probe_vectors(sl_probing *probing, sl_core *core) {
    core->vector_load_latency =
        sl_measured(round(each(probing, vector_load_chain)) - latency_of(core, SL_OP_FROM_VECTOR));
    const double load = each(probing, vector_loads), store = each(probing, vector_stores);
    const double spill = each(probing, spills);
    core->vector_load_interval = sl_measured(load);
    core->vector_store_interval = sl_measured(store);
    core->split_load_interval = sl_measured(each(probing, split_loads) - load);
    core->forwarded_load_interval = sl_measured(spill > 1.2 * store ? spill - load : load);
}

/* A core that loads 64 bytes as two halves pays for a crossing on top of both. */
VECTOR(wide_loads, APART("vmovdqu64 zmm\\n, [rsi + 64 * \\n]"))
VECTOR(wide_split_loads, APART("vmovdqu64 zmm\\n, [rsi + 64 * \\n + 1]"))

static void probe_wide_vectors(sl_probing *probing, sl_core *core) {
    core->wide_load_interval = sl_measured(each(probing, wide_loads));
    core->wide_split_load_interval = sl_measured(each(probing, wide_split_loads));
}

void sl_probe_accesses(sl_probing *probing, sl_core *core) {
    probe_latencies(probing, core);
    probe_intervals(probing, core);
    probe_load_queue(probing, core);
    probe_strings(probing, core);
    if (supports(AVX2))
        probe_vectors(probing, core);
    if (supports(AVX512))
        probe_wide_vectors(probing, core);
}

#endif
