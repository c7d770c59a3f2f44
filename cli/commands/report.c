#include "analysis/report/report.h"

#include "bench/store/store.h"
#include "cli/command.h"

#include <string.h>

static char *format_name, *baseline, *output;

static const struct poptOption options[] = {
    {"format", 0, POPT_ARG_STRING, &format_name, 0, "html, or md (the default for FILE.md)",
     "FORMAT"},
    {"baseline", 0, POPT_ARG_STRING, &baseline, 0, "give speed-ups over this kernel", "KERNEL"},
    {"output", 'o', POPT_ARG_STRING, &output, 0, "the file to write; - is standard output", "FILE"},
    POPT_TABLEEND};

static bool choose_format(bool json, sl_report_format *format, GError **error) {
    const char *name = format_name                                 ? format_name
                       : output && g_str_has_suffix(output, ".md") ? "md"
                                                                   : "html";
    *format = strcmp(name, "md") == 0 ? SL_REPORT_MARKDOWN : SL_REPORT_HTML;
    if (json)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "a report is html or md; for JSON, see 'skiploop export --help'");
    if (*format == SL_REPORT_HTML && strcmp(name, "html") != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--format: '%s' is not html or md", name);
    if (*format == SL_REPORT_HTML && !output)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "report needs -o FILE for the page");
    return true;
}

static sl_exit run(const sl_arguments *arguments, GError **error) {
    sl_report_format format = SL_REPORT_HTML;
    if (!choose_format(arguments->json, &format, error))
        return SL_EXIT_BAD_INPUT;
    g_autoptr(GPtrArray) runs = sl_store_read(arguments->operands, error);
    g_autoptr(GString) text = runs ? sl_report_text(runs, format, baseline, error) : NULL;
    if (!text || !sl_write_output(output ? output : "-", text->str, error))
        return SL_EXIT_BAD_INPUT;
    return SL_EXIT_DONE;
}

const sl_command sl_command_report = {
    .name = "report",
    .summary = "Turn stored results into one HTML page, or a Markdown summary",
    .operands = "DB...",
    .examples = "  skiploop report results.db -o report.html\n"
                "  skiploop report laptop.db server.db -o machines.html\n"
                "  skiploop report results.db --baseline horspool --format md -o summary.md\n",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = options,
    .run = run,
};
