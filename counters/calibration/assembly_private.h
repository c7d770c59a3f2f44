/* How the probes write their loops of x86-64 instructions. */
#ifndef SL_COUNTERS_CALIBRATION_ASSEMBLY_PRIVATE_H
#define SL_COUNTERS_CALIBRATION_ASSEMBLY_PRIVATE_H

#include "counters/calibration/probing_private.h"

#if defined(__x86_64__)

#define LAPS 500
#define COPIES 32

/* On entry rsi points at 2 KiB of zeros, rbx is 1, and rax, rcx and rdx are 0. */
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

typedef enum { ANY_X86, AVX2, AVX512 } extension;
typedef void loop(void *memory);

static inline bool supports(extension needed) {
    return needed == ANY_X86 ||
           (needed == AVX2 ? __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")
                           : __builtin_cpu_supports("avx512bw"));
}

static inline double lap_cycles(sl_probing *probing, loop *run) {
    _Alignas(256) uint8_t zeros[2048] = {0};
    return sl_probe_cycles(probing, run, zeros) / LAPS;
}

static inline double each(sl_probing *probing, loop *run) {
    return lap_cycles(probing, run) / COPIES;
}

static inline double latency_of(const sl_core *core, sl_operation operation) {
    return core->operations[operation].latency.value;
}

static inline double interval_of(const sl_core *core, sl_operation operation) {
    return core->operations[operation].interval.value;
}

/* Each may use what sl_probe_instructions has set before it. */
void sl_probe_accesses(sl_probing *probing, sl_core *core);
void sl_probe_ports(sl_probing *probing, sl_core *core);

#endif

#endif
