#include "bench/counting/trace.h"
#include "cli/command.h"

#include <unistd.h>

static int addresses, reuse, curve;

static sl_exit trace(const sl_arguments *arguments, GError **error) {
    if (addresses + reuse + curve > 1) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "give only one of --addresses, --reuse and --curve");
        return SL_EXIT_BAD_INPUT;
    }
    const sl_trace_kind kind = reuse ? SL_TRACE_REUSE : curve ? SL_TRACE_CURVE : SL_TRACE_ADDRESSES;
    g_autoptr(sl_variant) variant = sl_variant_new(arguments->operands[0], error);
    g_autoptr(GPtrArray) workloads = variant ? sl_workloads_make(&sl_workload_flags, error) : NULL;
    const sl_measure_request untimed = {.counters.source = "model"};
    g_autoptr(sl_session) session =
        workloads ? sl_session_open(arguments->argv, NULL, &untimed, NULL, error) : NULL;
    return session && sl_trace(session, variant, workloads, kind, arguments->json, STDOUT_FILENO,
                               error)
               ? SL_EXIT_DONE
               : SL_EXIT_BAD_INPUT;
}

static const struct poptOption options[] = {
    SL_INCLUDE_OPTIONS(sl_text_options, NULL),
    {"addresses", 0, POPT_ARG_NONE, &addresses, 0, "every lookup, in order (the default)", NULL},
    {"reuse", 0, POPT_ARG_NONE, &reuse, 0, "how many accesses have each reuse distance", NULL},
    {"curve", 0, POPT_ARG_NONE, &curve, 0, "the misses of an LRU cache of every size", NULL},
    SL_INCLUDE_OPTIONS(sl_workload_options, "Workload:"),
    POPT_TABLEEND};

const sl_command sl_command_trace = {
    .name = "trace",
    .summary = "Write a kernel's addresses, reuse distances or miss-ratio curve as CSV",
    .operands = "KERNEL",
    .examples = "  skiploop trace horspool --text @bible --text-bytes 200 -p firmament\n"
                "  skiploop trace scout --text @bible --text-bytes 1M --lengths 8 --curve\n",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = trace,
};
