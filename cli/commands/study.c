#include "analysis/report/report.h"
#include "analysis/results/notes.h"
#include "analysis/study/repeat.h"
#include "analysis/study/run.h"
#include "cli/command.h"
#include "cli/print/findings.h"
#include "cli/print/table.h"

static char *output;
static int details;

typedef struct {
    const sl_run *run;
    const GPtrArray *earlier; /* the runs that it repeats, or NULL */
    const char *results, *report;
} outcome;

static void print_text(const outcome *study) {
    g_autoptr(GPtrArray) findings = sl_run_findings(study->run);
    g_autoptr(GPtrArray) cautions = sl_run_sentences(study->run, "left_out");
    sl_print_lines(cautions);
    if (cautions->len > 0)
        putchar('\n');
    sl_print_findings(findings);
    for (guint i = 0; study->earlier && i < study->earlier->len; i++)
        sl_print_changed_verdicts(study->earlier->pdata[i], study->run);
    if (details)
        sl_print_rules(findings);
    sl_print_line("A range runs over a claim's cases, such as its texts and compilers.");
    sl_print_line("The rules, intervals, sources and plots are in %s.", study->report);
    g_autofree char *quoted = g_shell_quote(study->results);
    if (!details)
        sl_print_line("To read them here: skiploop report %s --format md",
                      strpbrk(study->results, " \t'\"$&;()*?") ? quoted : study->results);
}

static void print_json(const outcome *study) {
    g_autoptr(GPtrArray) findings = sl_run_findings(study->run);
    json_t *summaries = json_object();
    for (guint i = 0; i < findings->len; i++) {
        const sl_study_finding *finding = findings->pdata[i];
        g_autofree char *text = sl_finding_text(finding);
        json_object_set_new(summaries, finding->name, json_string(text));
    }
    json_t *earlier = study->earlier ? json_array() : NULL;
    for (guint i = 0; earlier && i < study->earlier->len; i++)
        json_array_append_new(earlier,
                              sl_changed_verdicts_json(study->earlier->pdata[i], study->run));
    sl_print_json(json_pack("{sO so sO so* so so}", "machine", study->run->machine, "summaries",
                            summaries, "claims", json_object_get(study->run->notes, "claims"),
                            "earlier", earlier, "report", sl_json_text(study->report), "results",
                            sl_json_text(study->results)));
}

static sl_exit study(const sl_arguments *arguments, GError **error) {
    const char *name = arguments->operands[0];
    g_autoptr(GPtrArray) earlier = NULL;
    if (g_str_has_suffix(name, ".db") && !(earlier = sl_read_study_runs(name, error)))
        return SL_EXIT_BAD_INPUT;
    g_auto(GStrv) kernels = earlier && !sl_matrix_flags.kernels
                                ? sl_repeated_kernels(earlier)
                                : g_strdupv(sl_matrix_flags.kernels);
    const sl_study_request request = {.argv = arguments->argv,
                                      .study = name,
                                      .earlier = earlier,
                                      .kernels = kernels,
                                      .folder = output ? output : "skiploop-results",
                                      .measure = &sl_measure_flags};
    g_autoptr(sl_session) session = sl_run_studies(&request, error);
    if (!session)
        return SL_EXIT_BAD_INPUT;
    const sl_run *run = sl_session_run(session);
    g_autofree char *results = g_build_filename(request.folder, "results.db", NULL);
    g_autofree char *report = g_build_filename(request.folder, sl_report_file().name, NULL);
    (arguments->json ? print_json : print_text)(&(outcome){run, earlier, results, report});
    return sl_run_has_failures(run) ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"output", 'o', POPT_ARG_STRING, &output, 0, "where the files go (skiploop-results)", "DIR"},
    {"details", 0, POPT_ARG_NONE, &details, 0, "after the answers, print each rule and its cases",
     NULL},
    SL_INCLUDE_OPTIONS(sl_kernel_options,
                       "Kernels for worst-case, and to draw beside the papers':"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "Measuring:"),
    POPT_TABLEEND};

const sl_command sl_command_study = {
    .name = "study",
    .summary = "Put the papers' claims on trial on this CPU",
    .operands = "locality|hume-sunday|sunday|guards|fjs|worst-case|all|FILE.json|RESULTS.db",
    .examples = "  skiploop study locality\n"
                "  skiploop study hume-sunday --budget 30s\n"
                "  skiploop study worst-case -k mine.c\n"
                "  skiploop study all -o findings --json\n"
                "  skiploop study theirs/results.db -o ours    # repeat it, and compare verdicts\n",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = study,
};
