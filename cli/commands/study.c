#include "analysis/report/report.h"
#include "analysis/results/notes.h"
#include "analysis/study/run.h"
#include "cli/command.h"
#include "cli/print/ranking.h"
#include "cli/print/table.h"

static char *output;

static void print_check(const sl_claim_check *check) {
    sl_print_line("    rule       %s %s", check->what, check->rule);
    sl_print_line("    measured   %s%s%s", check->measured, *check->source ? "; source: " : "",
                  check->source);
    if (check->verdict != SL_HOLDS)
        sl_print_line("    %-10s %s",
                      check->verdict == SL_INCONCLUSIVE ? "open" : sl_verdict_name(check->verdict),
                      check->detail);
}

static void print_claim(const sl_claim *claim) {
    sl_print_line("%s (%s): %s", claim->id, claim->paper, sl_verdict_name(claim->verdict));
    sl_print_line("    claim      %s", claim->claim);
    sl_print_line("    published  %s", claim->published);
    for (guint i = 0; i < claim->checks->len; i++)
        print_check(&g_array_index(claim->checks, sl_claim_check, i));
    if (*claim->note)
        sl_print_line("    note       %s", claim->note);
    putchar('\n');
}

static void print_verdicts(const sl_run *run, const char *report) {
    sl_print_left_out(run);
    g_autoptr(GArray) claims = sl_run_claims(run);
    sl_table *table = sl_table_new("ll");
    sl_table_add(table, "claim");
    sl_table_add(table, "verdict");
    for (guint i = 0; i < claims->len; i++) {
        const sl_claim *claim = &g_array_index(claims, sl_claim, i);
        print_claim(claim);
        sl_table_add(table, "%s", claim->id);
        sl_table_add(table, "%s", sl_verdict_name(claim->verdict));
    }
    sl_table_print(table);
    putchar('\n');
    sl_print_line("Brackets hold intervals that are 95%% sure together. The report is %s.", report);
}

static sl_exit study(const sl_arguments *arguments, GError **error) {
    const sl_study_request request = {.argv = arguments->argv,
                                      .study = arguments->operands[0],
                                      .kernels = sl_matrix_flags.kernels,
                                      .folder = output ? output : "skiploop-results",
                                      .measure = &sl_measure_flags};
    g_autoptr(sl_session) session = sl_run_studies(&request, error);
    if (!session)
        return SL_EXIT_BAD_INPUT;
    const sl_run *run = sl_session_run(session);
    g_autofree char *results = g_build_filename(request.folder, "results.db", NULL);
    g_autofree char *report = g_build_filename(request.folder, sl_report_file().name, NULL);
    if (arguments->json)
        sl_print_json(json_pack("{sO sO so so}", "machine", run->machine, "claims",
                                json_object_get(run->notes, "claims"), "report",
                                sl_json_text(report), "results", sl_json_text(results)));
    else
        print_verdicts(run, report);
    return sl_run_has_failures(run) ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"output", 'o', POPT_ARG_STRING, &output, 0, "where the files go (skiploop-results)", "DIR"},
    SL_INCLUDE_OPTIONS(sl_kernel_options,
                       "Kernels for worst-case, and to draw beside the papers':"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "Measuring:"),
    POPT_TABLEEND};

const sl_command sl_command_study = {
    .name = "study",
    .summary = "Put the papers' claims on trial on this CPU",
    .operands = "locality|hume-sunday|sunday|guards|fjs|worst-case|all|FILE.json",
    .examples = "  skiploop study locality\n"
                "  skiploop study hume-sunday --budget 30s\n"
                "  skiploop study worst-case -k mine.c\n"
                "  skiploop study all -o findings --json\n",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = study,
};
