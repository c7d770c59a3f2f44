#include "analysis/results/ranking.h"
#include "analysis/tuner/tuner.h"
#include "cli/command.h"
#include "cli/print/answer.h"

static char *prefix, *functions, *isa, *output;

static json_t *tuning_json(const sl_ranking *ranking, const char *folder) {
    static const char *const notes[] = {"answer", "tuning", "advice", "untried"};
    json_t *json = sl_ranking_json(ranking);
    for (size_t i = 0; i < G_N_ELEMENTS(notes); i++)
        json_object_set(json, notes[i], json_object_get(ranking->run->notes, notes[i]));
    json_object_set_new(json, "folder", sl_json_text(folder));
    return json;
}

/* What is tuned must be a call that the file will have. */
static void follow_functions(sl_workload_request *workload, const sl_call_set *calls) {
    const bool *has = calls->has;
    if (!has[SL_CALL_COUNT] && !has[SL_CALL_MEMMEM] && !has[SL_CALL_STRSTR])
        workload->ignore_case |= has[SL_CALL_MEMCASEMEM] || has[SL_CALL_STRCASESTR];
    if (!workload->mode && !has[SL_CALL_COUNT])
        workload->mode = "first";
}

static sl_exit tune(const sl_arguments *arguments, GError **error) {
    g_autoptr(GPtrArray) texts = g_ptr_array_new();
    for (size_t i = 0; i < arguments->operand_count; i++)
        g_ptr_array_add(texts, (void *)arguments->operands[i]);
    for (char **text = sl_workload_flags.texts; text && *text; text++)
        g_ptr_array_add(texts, *text);
    if (texts->len == 0)
        g_ptr_array_add(texts, "@bible");
    g_ptr_array_add(texts, NULL);
    sl_workload_request workload = sl_workload_flags;
    sl_export_scope scope;
    if (!sl_parse_scope(functions, isa, &scope, error))
        return SL_EXIT_BAD_INPUT;
    if (workload.calls && arguments->operand_count > 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "--calls replays the program's own searches, so it does not go with the text %s",
                arguments->operands[0]);
        return SL_EXIT_BAD_INPUT;
    }
    if (workload.calls && !isa)
        scope.isa = sl_widest_isa();
    if (functions && !workload.calls)
        follow_functions(&workload, &scope.calls);
    const sl_tune_request request = {.argv = arguments->argv,
                                     .texts = (const char *const *)texts->pdata,
                                     .matrix = &sl_matrix_flags,
                                     .workload = &workload,
                                     .measure = &sl_measure_flags,
                                     .prefix = prefix ? prefix : SL_USUAL_PREFIX,
                                     .scope = scope,
                                     .folder = output ? output : "skiploop-results"};
    g_autoptr(sl_session) session = sl_tune(&request, error);
    if (!session)
        return SL_EXIT_BAD_INPUT;

    const sl_run *run = sl_session_run(session);
    g_autoptr(sl_ranking) ranking = sl_ranking_new(run, NULL);
    if (arguments->json)
        sl_print_json(tuning_json(ranking, request.folder));
    else
        sl_print_answer(ranking, request.folder);
    return sl_run_has_failures(run) ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    SL_INCLUDE_OPTIONS(sl_kernel_options, NULL),
    SL_INCLUDE_OPTIONS(sl_text_options, NULL),
    {"calls", 0, POPT_ARG_STRING, &sl_workload_flags.calls, 0,
     "tune for the searches that 'record' saw, instead of a text", "FILE"},
    {"prefix", 0, POPT_ARG_STRING, &prefix, 0, "of the exported names (sl_tuned)", "NAME"},
    {"functions", 0, POPT_ARG_STRING, &functions, 0, "export only these calls",
     "memmem,strstr,..."},
    {"isa", 0, POPT_ARG_STRING, &isa, 0,
     "tune and export only this instruction set; or all, the default without --calls", "avx2"},
    {"output", 'o', POPT_ARG_STRING, &output, 0, "where the files go (skiploop-results)", "DIR"},
    SL_INCLUDE_OPTIONS(sl_workload_options, "Workload:"),
    SL_INCLUDE_OPTIONS(sl_matrix_options, "Matrix:"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "Measuring:"),
    POPT_TABLEEND};

const sl_command sl_command_tune = {
    .name = "tune",
    .summary = "Find the fastest search for this CPU and text, and write it as one C file",
    .operands = "[TEXT...]",
    .examples = "  skiploop tune\n"
                "  skiploop tune app.log --patterns errors.txt --budget 20s -o tuned\n"
                "  skiploop tune genome.fa.gz --lengths 16,24,100 --prefix dna\n"
                "  skiploop tune app.log --functions memmem --isa avx2\n"
                "  skiploop tune --calls skiploop.calls -o tuned\n",
    .most_operands = SIZE_MAX,
    .options = options,
    .run = tune,
};
