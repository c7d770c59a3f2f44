#include "analysis/report/html.h"
#include "analysis/report/survey/summary.h"
#include "analysis/report/view_summary.h"
#include "analysis/survey/run.h"
#include "analysis/survey/words.h"
#include "cli/command.h"
#include "cli/print/summary.h"
#include "cli/print/table.h"

static char *lengths, *output;

static void print_json(const sl_run *run, const sl_summary *summary, const char *folder) {
    g_autoptr(sl_survey) found = sl_run_survey(run);
    g_autofree char *prose = sl_survey_prose(found);
    json_t *json = json_pack("{sO so so}", "machine", run->machine, "summary", sl_json_text(prose),
                             "cautions", sl_sentences_json(summary->cautions));
    json_object_update_new(json, sl_survey_json(found));
    json_object_set_new(json, "folder", sl_json_text(folder));
    sl_print_json(json);
}

static sl_exit survey(const sl_arguments *arguments, GError **error) {
    static const char *const usual_texts[] = {"@bible", NULL};
    const sl_survey_request request = {.argv = arguments->argv,
                                       .texts = arguments->operand_count > 0 ? arguments->operands
                                                                             : usual_texts,
                                       .lengths = lengths,
                                       .matrix = &sl_matrix_flags,
                                       .measure = &sl_measure_flags,
                                       .folder = output ? output : "skiploop-results"};
    g_autoptr(sl_session) session = sl_carry_out_survey(&request, error);
    if (!session)
        return SL_EXIT_BAD_INPUT;
    const sl_run *run = sl_session_run(session);
    g_autoptr(GPtrArray) runs = g_ptr_array_new();
    g_ptr_array_add(runs, (void *)run);
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    g_autoptr(sl_summary) summary = sl_summarise_view(views->pdata[0]);
    if (arguments->json) {
        print_json(run, summary, request.folder);
    } else {
        sl_print_summary(summary, SL_SURVEY_ANSWER_TABLES);
        sl_print_line("%s", "");
        sl_print_line("Wrote %sreport.md and results.db in %s.",
                      sl_has_html() ? "report.html, " : "", request.folder);
    }
    return sl_run_has_failures(run) ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"kernel", 'k', POPT_ARG_ARGV, &sl_matrix_flags.kernels, 0,
     "name[:axis=value,...] or file (tuned-bm)", "KERNEL"},
    {"lengths", 0, POPT_ARG_STRING, &lengths, 0, "cut patterns of these lengths from the text",
     "4,8,16"},
    {"output", 'o', POPT_ARG_STRING, &output, 0, "where the files go (skiploop-results)", "DIR"},
    SL_INCLUDE_OPTIONS(sl_matrix_options, "The builds to try, if not all:"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "Measuring:"),
    POPT_TABLEEND};

const sl_command sl_command_survey = {
    .name = "survey",
    .summary = "Report which unroll factor, table type, compiler and level suit this CPU",
    .operands = "[TEXT...]",
    .examples = "  skiploop survey\n"
                "  skiploop survey --budget 40s -o zen3\n"
                "  skiploop survey app.log -k horspool --cc gcc-12,gcc-14\n",
    .most_operands = SIZE_MAX,
    .options = options,
    .run = survey,
};
