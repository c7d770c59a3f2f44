#include "cli/command.h"

sl_measure_request sl_measure_flags;

const struct poptOption sl_measure_options[] = {
    {"counters", 0, POPT_ARG_STRING, &sl_measure_flags.counters.source, 0,
     "auto, papi, perf, likwid, traced, sim, model, clock or estimate; or a list: traced,model",
     "SOURCE"},
    {"events", 0, POPT_ARG_STRING, &sl_measure_flags.counters.events, 0,
     "hardware events to count, or replayed_branch_misses", "NAME,..."},
    {"group", 0, POPT_ARG_STRING, &sl_measure_flags.counters.group, 0, "likwid's group", "NAME"},
    {"l1", 0, POPT_ARG_ARGV, &sl_measure_flags.counters.l1, 0,
     "simulated L1: size, ways and line; repeat it for more rows", "32K,8[,64]"},
    {"l2", 0, POPT_ARG_ARGV, &sl_measure_flags.counters.l2, 0, "simulated L2, likewise", "1M,16"},
    {"ll", 0, POPT_ARG_ARGV, &sl_measure_flags.counters.ll, 0,
     "simulated last-level cache, likewise", "32M,16"},
    {"prefetch", 0, POPT_ARG_ARGV, &sl_measure_flags.counters.prefetch, 0,
     "simulated prefetcher (on)", "on,off"},
    {"tlb", 0, POPT_ARG_ARGV, &sl_measure_flags.counters.tlb, 0,
     "entries of the simulated first-level TLB", "16,64"},
    {"page-size", 0, POPT_ARG_ARGV, &sl_measure_flags.counters.page_size, 0,
     "simulated size of every page", "4K,16K"},
    {"core", 0, POPT_ARG_ARGV, &sl_measure_flags.counters.core, 0,
     "model this core, as `doctor --json` describes one; may be repeated", "FILE"},
    {"budget", 0, POPT_ARG_STRING, &sl_measure_flags.budget, 0, "time to spend", "60s"},
    {"rounds", 0, POPT_ARG_STRING, &sl_measure_flags.rounds, 0,
     "rounds to run, each a fresh process", "N"},
    {"timeout", 0, POPT_ARG_STRING, &sl_measure_flags.timeout, 0, "limit for one search", "10s"},
    {"cpu", 0, POPT_ARG_STRING, &sl_measure_flags.cpu, 0, "the core to measure on", "N"},
    POPT_TABLEEND};
