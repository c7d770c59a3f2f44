#include "analysis/results/rows.h"
#include "analysis/run/grid.h"
#include "cli/command.h"
#include "cli/print/ranking.h"
#include "system/quantity.h"

static char *baseline, *output;
static int dry_run;

static void print_forecast(const json_t *forecast) {
    const json_t *variants = json_object_get(forecast, "variants");
    const json_t *workloads = json_object_get(forecast, "workloads");
    sl_print_line("Variants:");
    for (size_t i = 0; i < json_array_size(variants); i++) {
        const json_t *variant = json_array_get(variants, i);
        sl_print_line("  %s%s", sl_json_string_at(variant, "label"),
                      json_is_true(json_object_get(variant, "needs_build")) ? "  (to build)" : "");
    }
    sl_print_line("Workloads:");
    for (size_t i = 0; i < json_array_size(workloads); i++) {
        const json_t *workload = json_array_get(workloads, i);
        g_autofree char *size = sl_format_size((uint64_t)sl_json_number_at(workload, "text_bytes"));
        sl_print_line("  %s, %s: %.0f patterns of length %.0f", sl_json_string_at(workload, "text"),
                      size, sl_json_number_at(workload, "patterns"),
                      sl_json_number_at(workload, "length"));
    }
    sl_print_line("%.0f cells, %.0f builds; expected time about %.0f s, a guess from their sizes.",
                  sl_json_number_at(forecast, "cells"), sl_json_number_at(forecast, "builds"),
                  sl_json_number_at(forecast, "expected_seconds"));
}

static sl_exit run(const sl_arguments *arguments, GError **error) {
    g_auto(sl_grid) grid;
    if (!sl_grid_make(&grid, &sl_matrix_flags, &sl_workload_flags, &sl_measure_flags, baseline,
                      error))
        return SL_EXIT_BAD_INPUT;
    if (dry_run) {
        g_autoptr(json_t) forecast = sl_grid_forecast(&grid, &sl_measure_flags);
        sl_print_result(arguments, forecast, print_forecast);
        return SL_EXIT_DONE;
    }
    g_autoptr(sl_session) session =
        sl_grid_run(&grid, arguments->argv, &sl_measure_flags, output, error);
    if (!session)
        return SL_EXIT_BAD_INPUT;
    g_autoptr(json_t) results = sl_run_rows(sl_session_run(session), NULL);
    sl_print_result(arguments, results, sl_print_ranking);
    return sl_run_has_failures(sl_session_run(session)) ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    SL_INCLUDE_OPTIONS(sl_kernel_options, NULL),
    SL_INCLUDE_OPTIONS(sl_text_options, NULL),
    {"baseline", 0, POPT_ARG_STRING, &baseline, 0, "give speeds relative to it (libc, if it runs)",
     "KERNEL"},
    {"dry-run", 0, POPT_ARG_NONE, &dry_run, 0, "show the cells, builds and expected time", NULL},
    {"output", 'o', POPT_ARG_STRING, &output, 0, "store the results, or resume them", "FILE.db"},
    SL_INCLUDE_OPTIONS(sl_workload_options, "Workload:"),
    SL_INCLUDE_OPTIONS(sl_matrix_options, "Matrix:"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "Measuring:"),
    POPT_TABLEEND};

const sl_command sl_command_run = {
    .name = "run",
    .summary = "Race chosen kernels and builds on a workload",
    .examples = "  skiploop run -k horspool -k libc --text @bible --lengths 4,16\n"
                "  skiploop run -k tuned-bm --text @bible --text-bytes 1M --lengths 8 \\\n"
                "      --unroll 1-6 --table char,int --opt O1,O2,O3 -o unroll.db\n"
                "  skiploop run -k 'scout*' --text app.log --patterns words.txt --counters model\n",
    .options = options,
    .run = run,
};
