#include "analysis/study/run.h"
#include "cli/command.h"
#include "cli/print/table.h"

static char *output;

static void print_check(const json_t *check) {
    const char *source = sl_json_string_at(check, "source");
    const char *verdict = sl_json_string_at(check, "verdict");
    sl_print_line("    rule       %s %s", sl_json_string_at(check, "what"),
                  sl_json_string_at(check, "rule"));
    sl_print_line("    measured   %s%s%s", sl_json_string_at(check, "measured"),
                  source ? "; source: " : "", source ? source : "");
    if (!g_str_equal(verdict, "holds"))
        sl_print_line("    %-10s %s", g_str_equal(verdict, "inconclusive") ? "open" : verdict,
                      sl_json_string_at(check, "detail"));
}

static void print_claim(const json_t *claim) {
    sl_print_line("%s (%s): %s", sl_json_string_at(claim, "id"), sl_json_string_at(claim, "paper"),
                  sl_json_string_at(claim, "verdict"));
    sl_print_line("    claim      %s", sl_json_string_at(claim, "claim"));
    sl_print_line("    published  %s", sl_json_string_at(claim, "published"));
    const json_t *checks = json_object_get(claim, "checks");
    for (size_t i = 0; i < json_array_size(checks); i++)
        print_check(json_array_get(checks, i));
    if (sl_json_string_at(claim, "note"))
        sl_print_line("    note       %s", sl_json_string_at(claim, "note"));
    putchar('\n');
}

static void print_verdicts(const json_t *result) {
    const json_t *claims = json_object_get(result, "claims");
    sl_table *table = sl_table_new("ll");
    sl_table_add(table, "claim");
    sl_table_add(table, "verdict");
    for (size_t i = 0; i < json_array_size(claims); i++) {
        const json_t *claim = json_array_get(claims, i);
        print_claim(claim);
        sl_table_add(table, "%s", sl_json_string_at(claim, "id"));
        sl_table_add(table, "%s", sl_json_string_at(claim, "verdict"));
    }
    sl_table_print(table);
    putchar('\n');
    sl_print_line("Brackets hold intervals that are 95%% sure together. The plots are in %s.",
                  sl_json_string_at(result, "report"));
}

static sl_exit study(const sl_arguments *arguments, GError **error) {
    const sl_study_request request = {.argv = arguments->argv,
                                      .study = arguments->operands[0],
                                      .kernels = sl_matrix_flags.kernels,
                                      .folder = output ? output : "skiploop-results",
                                      .measure = &sl_measure_flags};
    bool failures = false;
    g_autoptr(json_t) result = sl_run_studies(&request, &failures, error);
    if (!result)
        return SL_EXIT_BAD_INPUT;
    sl_print_result(arguments, result, print_verdicts);
    return failures ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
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
