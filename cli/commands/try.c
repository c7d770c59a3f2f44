#include "cli/command.h"
#include "cli/print/trial.h"
#include "system/quantity.h"

enum { MOST_ROUNDS = 100000 };

static char *tuned_flag, *rounds_flag;

static sl_exit try_search(const sl_arguments *arguments, GError **error) {
    uint64_t rounds = 0;
    g_auto(sl_search_library) library = {0};
    g_auto(sl_preload_trial) trial = {0};
    if ((rounds_flag &&
         !sl_parse_integer("--rounds", rounds_flag, 1, MOST_ROUNDS, &rounds, error)) ||
        !sl_search_library_init(&library, tuned_flag, error) ||
        !sl_run_trial(arguments->operands, &library, rounds, &trial, error))
        return SL_EXIT_BAD_INPUT;
    if (arguments->json)
        sl_print_json(sl_trial_json(&trial, &library, arguments->operands[0]));
    else
        sl_print_trial(&trial, &library, arguments->operands[0]);
    return sl_trial_agrees(&trial) ? SL_EXIT_DONE : SL_EXIT_NEGATIVE;
}

static const struct poptOption options[] = {
    {"tuned", 0, POPT_ARG_STRING, &tuned_flag, 0,
     "preload the tuned.c of this folder, in place of libskiploop", "DIR"},
    {"rounds", 0, POPT_ARG_STRING, &rounds_flag, 0,
     "pairs of timed runs (6 to 60, by what fits in 10 s). The command runs many times, so it must "
     "be safe to repeat",
     "N"},
    POPT_TABLEEND};

const sl_command sl_command_try = {
    .name = "try",
    .summary = "Run a program many times, with and without a faster search preloaded",
    .operands = "-- COMMAND...",
    .examples = "  skiploop try -- busybox grep -ciF timeout app.log\n"
                "  skiploop try --tuned tuned --rounds 20 -- ./filter <app.log\n",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .runs_operands = true,
    .options = options,
    .run = try_search,
};
