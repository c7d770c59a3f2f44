#include "counters/hardware/events.h"

#include <string.h>

/* Native names come before PAPI's presets, which many CPUs lack and whose meanings differ. On Arm,
 * Linux maps several generic events to something else, so the architecture's codes come first.
 * perf's cache-misses is no stand-in for llc_misses: on Zen it counts the L2. */
const sl_event_names sl_events[SL_HARDWARE_METRICS] = {
    {"cycles", 0, SL_PROBE_LOOP, .never_zero = true, .zen = "CYCLES_NOT_IN_HALT",
     .intel = "CPU_CLK_UNHALTED:THREAD_P", .arm = "CPU_CYCLES", .preset = "PAPI_TOT_CYC",
     .generic = "cycles", .likwid = "CPU_CLK_UNHALTED_CORE CPU_CLOCKS_UNHALTED CPU_CYCLES"},
    {"instructions", 2, SL_PROBE_LOOP, .exact = true, .never_zero = true,
     .zen = "RETIRED_INSTRUCTIONS", .intel = "INST_RETIRED:ANY_P", .arm = "INST_RETIRED",
     .preset = "PAPI_TOT_INS", .generic = "instructions",
     .likwid = "INSTR_RETIRED_ANY RETIRED_INSTRUCTIONS INST_RETIRED"},
    {"branches", 1, SL_PROBE_LOOP, .exact = true, .never_zero = true,
     .zen = "RETIRED_BRANCH_INSTRUCTIONS", .intel = "BR_INST_RETIRED:ALL_BRANCHES",
     .arm = "BR_RETIRED", .preset = "PAPI_BR_INS", .arm_code = "r21", .generic = "branches",
     .likwid = "BR_INST_RETIRED_ALL_BRANCHES RETIRED_BRANCH_INSTR BR_RETIRED"},
    {"branch_misses", 0.5, SL_PROBE_COINS, .zen = "RETIRED_BRANCH_INSTRUCTIONS_MISPREDICTED",
     .intel = "BR_MISP_RETIRED:ALL_BRANCHES", .arm = "BR_MIS_PRED_RETIRED", .preset = "PAPI_BR_MSP",
     .arm_code = "r22", .generic = "branch-misses",
     .likwid = "BR_MISP_RETIRED_ALL_BRANCHES RETIRED_MISP_BRANCH_INSTR BR_MIS_PRED_RETIRED "
               "BR_MIS_PRED"},
    {"loads", 1, SL_PROBE_CHASE, .zen = "LS_DISPATCH:LD_DISPATCH",
     .intel = "MEM_INST_RETIRED:ALL_LOADS MEM_UOPS_RETIRED:ALL_LOADS", .arm = "LD_SPEC",
     .preset = "PAPI_LD_INS", .arm_code = "r70", .generic = "L1-dcache-loads",
     .likwid = "MEM_INST_RETIRED_ALL_LOADS LS_DISPATCH_LOADS LD_SPEC"},
    {"l1d_misses", 1, SL_PROBE_CHASE,
     .zen = "REQUESTS_TO_L2_GROUP1:RD_BLK_L:RD_BLK_X:LS_RD_BLK_C_S", .intel = "L1D:REPLACEMENT",
     .arm = "L1D_CACHE_REFILL", .preset = "PAPI_L1_DCM", .arm_code = "r03",
     .generic = "L1-dcache-load-misses", .likwid = "L1D_REPLACEMENT L1D_CACHE_REFILL"},
    {"l2_misses", 1, SL_PROBE_CHASE,
     .zen = "CORE_TO_L2_CACHEABLE_REQUEST_ACCESS_STATUS:LS_RD_BLK_C", .intel = "L2_LINES_IN:ALL",
     .arm = "L2D_CACHE_REFILL", .preset = "PAPI_L2_DCM", .arm_code = "r17",
     .likwid = "L2_LINES_IN_ALL L2D_CACHE_REFILL"},
    /* Zen's cores do not see the L3's misses, so these count fills from memory: Zen 4, 3 and 2. */
    {"llc_misses", 1, SL_PROBE_CHASE,
     .zen = "ANY_DATA_CACHE_FILLS_FROM_SYSTEM:DRAM_IO_NEAR:DRAM_IO_FAR "
            "ANY_DATA_CACHE_FILLS_FROM_SYSTEM:MEM_IO_LCL:MEM_IO_RMT "
            "DATA_CACHE_REFILLS_FROM_SYSTEM:LS_MABRESP_LCL_DRAM:LS_MABRESP_RMT_DRAM",
     .intel = "LONGEST_LAT_CACHE:MISS", .arm = "LL_CACHE_MISS_RD", .preset = "PAPI_L3_TCM",
     .arm_code = "r37", .generic = "LLC-load-misses", .likwid = "LL_CACHE_MISS_RD"},
    {"dtlb_misses", 1, SL_PROBE_CHASE,
     .zen = "L1_DTLB_MISS:TLB_RELOAD_4K_L2_MISS:TLB_RELOAD_COALESCED_PAGE_MISS:"
            "TLB_RELOAD_2M_L2_MISS:TLB_RELOAD_1G_L2_MISS",
     .intel = "DTLB_LOAD_MISSES:WALK_COMPLETED", .arm = "DTLB_WALK", .preset = "PAPI_TLB_DM",
     .arm_code = "r34", .generic = "dTLB-load-misses",
     .likwid = "DTLB_LOAD_MISSES_WALK_COMPLETED DTLB_LOAD_MISSES_CAUSES_A_WALK DTLB_WALK"},
};

typedef enum { AMD = 1 << 0, ARM = 1 << 1, OTHER = 1 << 2 } maker;

/* On Arm the vendor is the implementer's number. */
static maker maker_of(const char *vendor) {
    return g_strcmp0(vendor, "AuthenticAMD") == 0     ? AMD
           : vendor && g_str_has_prefix(vendor, "0x") ? ARM
                                                      : OTHER;
}

const sl_event_names *sl_events_of(const char *metric) {
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        if (strcmp(sl_events[i].metric, metric) == 0)
            return &sl_events[i];
    return NULL;
}

GStrv sl_event_candidates(const sl_event_names *names, sl_pmu_library library, const char *vendor) {
    static const char apple[] = "0x61"; /* its PMU has codes of its own */
    const maker maker = maker_of(vendor);
    if (library == SL_PERF) {
        const char *code = maker == ARM && strcmp(vendor, apple) != 0 ? names->arm_code : NULL;
        const char *both[] = {code, names->generic, NULL};
        return g_strdupv((char **)both + !code);
    }
    /* The table that libpfm uses may be forced, so the other vendor's names follow the CPU's own.
     */
    g_autofree char *x86 = maker == AMD ? g_strjoin(" ", names->zen, names->intel, NULL)
                                        : g_strjoin(" ", names->intel, names->zen, NULL);
    g_autofree char *generic = names->generic ? g_strconcat("perf::", names->generic, NULL) : NULL;
    g_autofree char *all =
        g_strjoin(" ", maker == ARM ? names->arm : x86, names->preset, generic, NULL);
    return g_strsplit(all, " ", -1);
}

const char *sl_event_caveat(const char *metric, const char *event, const char *vendor) {
    static const struct {
        const char *metric, *events; /* a pattern */
        unsigned makers;
        const char *caveat;
    } caveats[] = {
        {"l1d_misses", "*", ARM, "l1d_misses leaves out prefetched lines"},
        {"l2_misses", "CORE_TO_L2_*", AMD | OTHER,
         "l2_misses leaves out the lines that the L2's prefetcher fetched"},
        {"llc_misses", "*FILLS_FROM_SYSTEM*", AMD | OTHER,
         "llc_misses leaves out the lines that the L2's prefetcher fetched"},
        {"llc_misses", "*LLC-load-misses", OTHER, "llc_misses leaves out prefetched lines"},
        {"loads", "*L1-dcache-loads", AMD | ARM, "loads may include stores"},
        {"dtlb_misses", "*dTLB-load-misses", ARM,
         "dtlb_misses are those of the first-level TLB, not page walks"},
        {"dtlb_misses", "PAPI_TLB_DM", AMD,
         "dtlb_misses are those of the first-level TLB, not page walks"},
        {"branch_misses", "*branch-misses", ARM, "branch_misses may include speculative branches"},
        {"branch_misses", "BR_MIS_PRED", ARM, "branch_misses may include speculative branches"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(caveats); i++)
        if (strcmp(metric, caveats[i].metric) == 0 && (caveats[i].makers & maker_of(vendor)) &&
            g_pattern_match_simple(caveats[i].events, event))
            return caveats[i].caveat;
    return NULL;
}

const sl_event_names *sl_likwid_metric(const char *event) {
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++) {
        g_auto(GStrv) names = g_strsplit(sl_events[i].likwid, " ", -1);
        if (g_strv_contains((const char *const *)names, event))
            return &sl_events[i];
    }
    return NULL;
}

const char *sl_nearest_pmu(const sl_cpu_model *cpu) {
    /* Alder, Raptor and Meteor Lake; Emerald and Granite Rapids. Atom cores use other codes. */
    static const int like_sapphire_rapids[] = {0x97, 0x9a, 0xb7, 0xba, 0xbf,
                                               0xaa, 0xac, 0xcf, 0xad, 0xae};
    if (maker_of(cpu->vendor) == AMD && (cpu->family == 0x19 || cpu->family == 0x1a))
        return "amd64_fam19h_zen4";
    if (g_strcmp0(cpu->vendor, "GenuineIntel") != 0 || cpu->family != 6 || cpu->efficiency_core)
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(like_sapphire_rapids); i++)
        if (cpu->model == like_sapphire_rapids[i])
            return "spr";
    return NULL;
}
