#include "analysis/export/annotated.h"
#include "cli/command.h"
#include "cli/print/annotation.h"
#include "system/quantity.h"

static char *format;

static sl_exit annotate(const sl_arguments *arguments, GError **error) {
    const int cachegrind =
        sl_parse_choice("--format", format, (const char *[]){"text", "cachegrind", NULL}, error);
    if (cachegrind < 0)
        return SL_EXIT_BAD_INPUT;
    if (format && arguments->json) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "--json contradicts --format %s", format);
        return SL_EXIT_BAD_INPUT;
    }
    const sl_traced_cell_request request = {arguments->argv, arguments->operands[0],
                                            sl_matrix_flags, sl_workload_flags, sl_measure_flags};
    g_auto(sl_traced_cell) traced = {0};
    g_auto(sl_annotation) annotation = {0};
    if (!sl_traced_cell_open(&traced, request, error) || !sl_annotate(&traced, &annotation, error))
        return SL_EXIT_BAD_INPUT;
    if (arguments->json) {
        sl_print_json(sl_annotation_json(&annotation));
    } else if (cachegrind) {
        g_autoptr(GString) text = sl_annotation_cachegrind(&annotation);
        fputs(text->str, stdout);
    } else {
        sl_print_annotation(&annotation);
    }
    return SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    SL_INCLUDE_OPTIONS(sl_text_options, NULL),
    {"format", 0, POPT_ARG_STRING, &format, 0, "text, or cachegrind for cg_annotate", "FORMAT"},
    SL_INCLUDE_OPTIONS(sl_matrix_options, "Build (one value of each):"),
    SL_INCLUDE_OPTIONS(sl_workload_options, "Workload:"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "Measuring (one simulated setting; nothing is timed):"),
    POPT_TABLEEND};

const sl_command sl_command_annotate = {
    .name = "annotate",
    .summary = "Show a kernel's misses, mispredictions and cycles by source line and instruction",
    .operands = "KERNEL",
    .examples =
        "  skiploop annotate horspool --text @bible --text-bytes 256K\n"
        "  skiploop annotate mine.c --text app.log -p timeout --format cachegrind >mine.cg\n",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = annotate,
};
