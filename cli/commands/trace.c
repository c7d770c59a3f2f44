#include "bench/counting/trace.h"
#include "cli/command.h"
#include "system/quantity.h"

#include <unistd.h>

static int addresses, reuse, curve;
static char *format;

static bool export_trace(const sl_arguments *arguments, GError **error) {
    const int chosen = sl_parse_choice("--format", format, sl_trace_format_words, error);
    if (chosen < 0)
        return false;
    if (arguments->json)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--json contradicts --format %s", format);
    if (chosen == SL_CHAMPSIM && isatty(STDOUT_FILENO))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "ChampSim's traces are binary; send this one to a file or a pipe");
    const sl_traced_cell_request request = {arguments->argv, arguments->operands[0],
                                            sl_matrix_flags, sl_workload_flags, sl_measure_flags};
    g_auto(sl_traced_cell) traced = {0};
    return sl_traced_cell_open(&traced, request, error) &&
           sl_export_trace(&traced, (sl_trace_format)chosen, STDOUT_FILENO, error);
}

/* The first of these flags that was given, or NULL. Each holds a pointer. */
static const char *given_among(const struct poptOption *flags) {
    while (flags->longName && !*(void *const *)flags->arg)
        flags++;
    return flags->longName;
}

static bool check_flags(GError **error) {
    const char *stray = given_among(sl_matrix_options) ? given_among(sl_matrix_options)
                                                       : given_among(sl_measure_options);
    if (addresses + reuse + curve + (format != NULL) > 1)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "give only one of --addresses, --reuse, --curve and --format");
    return format || !stray ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "--%s needs --format, which traces the timed code",
                   stray);
}

static sl_exit trace(const sl_arguments *arguments, GError **error) {
    if (!check_flags(error))
        return SL_EXIT_BAD_INPUT;
    if (format)
        return export_trace(arguments, error) ? SL_EXIT_DONE : SL_EXIT_BAD_INPUT;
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
    {"format", 0, POPT_ARG_STRING, &format, 0,
     "every access of the timed code, for dinero, champsim or libcachesim", "TOOL"},
    SL_INCLUDE_OPTIONS(sl_workload_options, "Workload:"),
    SL_INCLUDE_OPTIONS(sl_matrix_options, "With --format, the build (one value of each):"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "With --format, measuring (nothing is timed):"),
    POPT_TABLEEND};

const sl_command sl_command_trace = {
    .name = "trace",
    .summary = "Write a kernel's accesses or reuse distances, as CSV or for another simulator",
    .operands = "KERNEL",
    .examples = "  skiploop trace horspool --text @bible --text-bytes 200 -p firmament\n"
                "  skiploop trace scout --text @bible --text-bytes 1M --lengths 8 --curve\n"
                "  skiploop trace libc --text @bible --cache cold --format dinero >libc.din\n",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = trace,
};
