#include "cli/command.h"

sl_measure_request sl_measure_flags;

const struct poptOption sl_measure_options[] = {
    {"counters", 0, POPT_ARG_STRING, &sl_measure_flags.counters.source, 0,
     "auto, papi, perf, likwid, sim, model, clock or estimate", "SOURCE"},
    {"events", 0, POPT_ARG_STRING, &sl_measure_flags.counters.events, 0, "hardware events to count",
     "NAME,..."},
    {"group", 0, POPT_ARG_STRING, &sl_measure_flags.counters.group, 0, "likwid's group", "NAME"},
    {"l1", 0, POPT_ARG_STRING, &sl_measure_flags.counters.l1, 0, "simulated L1: size and ways",
     "32K,8"},
    {"ll", 0, POPT_ARG_STRING, &sl_measure_flags.counters.ll, 0, "simulated last-level cache",
     "1M,16"},
    {"budget", 0, POPT_ARG_STRING, &sl_measure_flags.budget, 0, "time to spend", "60s"},
    {"rounds", 0, POPT_ARG_STRING, &sl_measure_flags.rounds, 0,
     "rounds to run, each a fresh process", "N"},
    {"timeout", 0, POPT_ARG_STRING, &sl_measure_flags.timeout, 0, "limit for one search", "10s"},
    {"cpu", 0, POPT_ARG_STRING, &sl_measure_flags.cpu, 0, "the core to measure on", "N"},
    POPT_TABLEEND};
