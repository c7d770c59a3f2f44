#include "counters/hardware/events.h"

#include <string.h>

/* Native names come before PAPI's presets, which many CPUs lack and whose meanings differ.
 * perf's cache-misses is no stand-in for llc_misses: on Zen it counts the L2. */
const sl_event_names sl_events[SL_HARDWARE_METRICS] = {
    {"cycles", SL_PROBE_LOOP, 0, .zen = "CYCLES_NOT_IN_HALT", .intel = "CPU_CLK_UNHALTED:THREAD_P",
     .arm = "CPU_CYCLES", .preset = "PAPI_TOT_CYC", .generic = "cycles",
     .likwid = "CPU_CLK_UNHALTED_CORE CPU_CLOCKS_UNHALTED CPU_CYCLES"},
    {"instructions", SL_PROBE_LOOP, 2, .zen = "RETIRED_INSTRUCTIONS", .intel = "INST_RETIRED:ANY_P",
     .arm = "INST_RETIRED", .preset = "PAPI_TOT_INS", .generic = "instructions",
     .likwid = "INSTR_RETIRED_ANY RETIRED_INSTRUCTIONS INST_RETIRED"},
    {"branches", SL_PROBE_LOOP, 1, .zen = "RETIRED_BRANCH_INSTRUCTIONS",
     .intel = "BR_INST_RETIRED:ALL_BRANCHES", .arm = "BR_RETIRED", .preset = "PAPI_BR_INS",
     .generic = "branches",
     .likwid = "BR_INST_RETIRED_ALL_BRANCHES RETIRED_BRANCH_INSTR BR_RETIRED"},
    {"branch_misses", SL_PROBE_COINS, 0, .zen = "RETIRED_BRANCH_INSTRUCTIONS_MISPREDICTED",
     .intel = "BR_MISP_RETIRED:ALL_BRANCHES", .arm = "BR_MIS_PRED_RETIRED", .preset = "PAPI_BR_MSP",
     .generic = "branch-misses",
     .likwid = "BR_MISP_RETIRED_ALL_BRANCHES RETIRED_MISP_BRANCH_INSTR BR_MIS_PRED"},
    {"loads", SL_PROBE_CHASE, 0, .zen = "LS_DISPATCH:LD_DISPATCH",
     .intel = "MEM_INST_RETIRED:ALL_LOADS MEM_UOPS_RETIRED:ALL_LOADS", .arm = "LD_SPEC",
     .preset = "PAPI_LD_INS", .generic = "L1-dcache-loads",
     .likwid = "MEM_INST_RETIRED_ALL_LOADS LS_DISPATCH_LOADS LD_SPEC"},
    {"l1d_misses", SL_PROBE_CHASE, 0,
     .zen = "REQUESTS_TO_L2_GROUP1:RD_BLK_L:RD_BLK_X:LS_RD_BLK_C_S", .intel = "L1D:REPLACEMENT",
     .arm = "L1D_CACHE_REFILL", .preset = "PAPI_L1_DCM", .generic = "L1-dcache-load-misses",
     .likwid = "L1D_REPLACEMENT L1D_CACHE_REFILL"},
    {"l2_misses", SL_PROBE_CHASE, 0,
     .zen = "CORE_TO_L2_CACHEABLE_REQUEST_ACCESS_STATUS:LS_RD_BLK_C", .intel = "L2_LINES_IN:ALL",
     .arm = "L2D_CACHE_REFILL", .preset = "PAPI_L2_DCM", .generic = "",
     .likwid = "L2_LINES_IN_ALL L2D_CACHE_REFILL"},
    /* Zen's cores do not see the L3's misses, so these count fills from memory: Zen 4, 3 and 2. */
    {"llc_misses", SL_PROBE_CHASE, 0,
     .zen = "ANY_DATA_CACHE_FILLS_FROM_SYSTEM:DRAM_IO_NEAR:DRAM_IO_FAR "
            "ANY_DATA_CACHE_FILLS_FROM_SYSTEM:MEM_IO_LCL:MEM_IO_RMT "
            "DATA_CACHE_REFILLS_FROM_SYSTEM:LS_MABRESP_LCL_DRAM:LS_MABRESP_RMT_DRAM",
     .intel = "LONGEST_LAT_CACHE:MISS", .arm = "LL_CACHE_MISS_RD", .preset = "PAPI_L3_TCM",
     .generic = "LLC-load-misses", .likwid = "LL_CACHE_MISS_RD"},
    {"dtlb_misses", SL_PROBE_CHASE, 0,
     .zen = "L1_DTLB_MISS:TLB_RELOAD_4K_L2_MISS:TLB_RELOAD_2M_L2_MISS",
     .intel = "DTLB_LOAD_MISSES:WALK_COMPLETED", .arm = "DTLB_WALK", .preset = "PAPI_TLB_DM",
     .generic = "dTLB-load-misses", .likwid = "DTLB_LOAD_MISSES_CAUSES_A_WALK DTLB_WALK"},
};

const sl_event_names *sl_events_of(const char *metric) {
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        if (strcmp(sl_events[i].metric, metric) == 0)
            return &sl_events[i];
    return NULL;
}

/* The table that libpfm uses may be forced, so the other vendors' names follow the CPU's own. */
GStrv sl_event_candidates(const sl_event_names *names, const char *source, const char *vendor) {
    if (strcmp(source, "perf") == 0)
        return g_strsplit(names->generic, " ", -1);
    const bool amd = g_strcmp0(vendor, "AuthenticAMD") == 0;
    const bool arm = vendor && g_str_has_prefix(vendor, "0x");
    g_autofree char *generic = *names->generic ? g_strconcat("perf::", names->generic, NULL) : NULL;
    g_autofree char *x86 =
        g_strjoin(" ", amd ? names->zen : names->intel, amd ? names->intel : names->zen, NULL);
    g_autofree char *all = g_strjoin(" ", arm ? names->arm : x86, names->preset, generic, NULL);
    return g_strsplit(all, " ", -1);
}

const sl_event_names *sl_likwid_metric(const char *event) {
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++) {
        g_auto(GStrv) names = g_strsplit(sl_events[i].likwid, " ", -1);
        if (g_strv_contains((const char *const *)names, event))
            return &sl_events[i];
    }
    return NULL;
}

const char *sl_nearest_pmu(const json_t *machine) {
    /* Alder, Raptor and Meteor Lake; Emerald and Granite Rapids. Atom cores use other codes. */
    static const int like_sapphire_rapids[] = {0x97, 0x9a, 0xb7, 0xba, 0xbf,
                                               0xaa, 0xac, 0xcf, 0xad, 0xae};
    const char *vendor = sl_json_string_at(machine, "vendor");
    const double family = sl_json_number_at(machine, "family");
    if (g_strcmp0(vendor, "AuthenticAMD") == 0 && (family == 0x19 || family == 0x1a))
        return "amd64_fam19h_zen4";
    if (g_strcmp0(vendor, "GenuineIntel") != 0 || family != 6 ||
        g_strcmp0(sl_json_string_at(machine, "core_type"), "efficiency") == 0)
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(like_sapphire_rapids); i++)
        if (sl_json_number_at(machine, "model") == like_sapphire_rapids[i])
            return "spr";
    return NULL;
}
