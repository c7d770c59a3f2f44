#include "analysis/results/ranking.h"
#include "analysis/results/sentences.h"
#include "analysis/run/findings.h"
#include "analysis/run/grid.h"
#include "cli/command.h"
#include "cli/print/ranking.h"
#include "cli/print/table.h"
#include "system/console.h"
#include "toolchain/build/build.h"

static char *baseline, *output;
static int dry_run;

static json_t *forecast_json(const sl_grid *grid, const sl_forecast *forecast) {
    json_t *variants = json_array();
    for (guint i = 0; i < grid->variants->len; i++) {
        g_autofree char *label = sl_variant_label(grid->variants->pdata[i]);
        json_array_append_new(variants,
                              json_pack("{so sb}", "label", sl_json_text(label), "needs_build",
                                        sl_needs_compiling(grid->variants->pdata[i])));
    }
    json_t *workloads = json_array();
    for (guint i = 0; i < forecast->workloads->len; i++)
        json_array_append(workloads,
                          ((const sl_workload_info *)forecast->workloads->pdata[i])->json);
    return json_pack("{sI sI so so so}", "cells", (json_int_t)forecast->cells, "builds",
                     (json_int_t)forecast->builds, "expected_seconds",
                     sl_json_number(forecast->seconds), "variants", variants, "workloads",
                     workloads);
}

static void print_forecast(const sl_grid *grid, const sl_forecast *forecast) {
    sl_print_line("Variants:");
    for (guint i = 0; i < grid->variants->len; i++) {
        g_autofree char *label = sl_variant_label(grid->variants->pdata[i]);
        sl_print_line("  %s%s", label,
                      sl_needs_compiling(grid->variants->pdata[i]) ? "  (to build)" : "");
    }
    sl_print_line("Workloads:");
    for (guint i = 0; i < forecast->workloads->len; i++) {
        const sl_workload_info *workload = forecast->workloads->pdata[i];
        g_autofree char *title = sl_workload_title(workload, NULL);
        sl_print_line("  %s", title);
    }
    sl_print_line("%zu cells, %zu builds; expected time about %.0f s, a guess from their sizes.",
                  forecast->cells, forecast->builds, forecast->seconds);
}

static void print_json(const sl_ranking *ranking) {
    g_autoptr(GPtrArray) cautions = sl_sentences_new();
    sl_add_workload_cautions(cautions, ranking->contests);
    for (guint i = 0; i < cautions->len; i++)
        sl_say("%s", (const char *)cautions->pdata[i]);
    json_t *json = sl_ranking_json(ranking);
    json_object_set_new(json, "cautions", sl_sentences_json(cautions));
    sl_print_json(json);
}

static sl_exit run(const sl_arguments *arguments, GError **error) {
    g_auto(sl_grid) grid;
    if (!sl_grid_make(&grid, &sl_matrix_flags, &sl_workload_flags, &sl_measure_flags, baseline,
                      error))
        return SL_EXIT_BAD_INPUT;
    if (dry_run) {
        g_auto(sl_forecast) forecast = sl_grid_forecast(&grid, &sl_measure_flags);
        if (arguments->json)
            sl_print_json(forecast_json(&grid, &forecast));
        else
            print_forecast(&grid, &forecast);
        return SL_EXIT_DONE;
    }
    g_autoptr(sl_session) session =
        sl_grid_run(&grid, arguments->argv, &sl_measure_flags, output, error);
    if (!session)
        return SL_EXIT_BAD_INPUT;
    g_autoptr(sl_ranking) ranking = sl_ranking_new(sl_session_run(session), NULL);
    if (arguments->json)
        print_json(ranking);
    else
        sl_print_ranking(ranking);
    return sl_run_has_failures(sl_session_run(session)) ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    SL_INCLUDE_OPTIONS(sl_kernel_options, NULL),
    SL_INCLUDE_OPTIONS(sl_text_options, NULL),
    {"calls", 0, POPT_ARG_STRING, &sl_workload_flags.calls, 0,
     "instead of a text, replay what `skiploop record` saw of a program", "FILE"},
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
    .examples =
        "  skiploop run -k horspool -k libc --text @bible --lengths 4,16\n"
        "  skiploop run -k tuned-bm --text @bible --text-bytes 1M --lengths 8 \\\n"
        "      --unroll 1-6 --table char,int --opt O1,O2,O3 -o unroll.db\n"
        "  skiploop run -k 'scout*' --text app.log --patterns words.txt --counters model\n"
        "  skiploop run -k scout -k quick-search --text @bible --text-bytes 64,1K --lengths 8 \\\n"
        "      --same-patterns --between 0,64K,4M\n"
        "  skiploop run -k 'probe*' --calls skiploop.calls\n",
    .options = options,
    .run = run,
};
