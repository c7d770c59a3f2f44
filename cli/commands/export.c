#include "analysis/export/export.h"

#include "bench/store/store.h"
#include "cli/command.h"
#include "system/console.h"
#include "system/disk/output.h"

#include <string.h>

#define FORMATS "csv, json, gbench, tex or c"

static char *format_name, *functions, *isa, *output;
static sl_export_scope scope;

static const struct poptOption options[] = {
    {"format", 0, POPT_ARG_STRING, &format_name, 0, FORMATS, "FORMAT"},
    {"functions", 0, POPT_ARG_STRING, &functions, 0, "for c, only these calls",
     "memmem,strstr,..."},
    {"isa", 0, POPT_ARG_STRING, &isa, 0,
     "for c, only this instruction set and a portable fall-back", "avx2"},
    {"output", 'o', POPT_ARG_STRING, &output, 0,
     "a file instead of standard output; for c, NAME.c (with NAME.h beside it) or a folder",
     "PATH"},
    POPT_TABLEEND};

/* The user names the source itself with NAME.c; NAME.h then goes beside it. */
static bool write_c(const sl_tuned_files *tuned, GError **error) {
    sl_folder_file files[] = {sl_tuned_source_file, sl_tuned_header_file};
    files[0].text = tuned->source;
    files[1].text = tuned->header;
    if (!g_str_has_suffix(output, ".c") || g_file_test(output, G_FILE_TEST_IS_DIR))
        return sl_write_folder(output, files, G_N_ELEMENTS(files), error);
    g_autofree char *folder = g_path_get_dirname(output);
    g_autofree char *source = g_path_get_basename(output);
    g_autofree char *header = g_strdup_printf("%.*sh", (int)strlen(source) - 1, source);
    files[0] = (sl_folder_file){source, NULL, tuned->source};
    files[1].name = header;
    return sl_write_folder(folder, files, G_N_ELEMENTS(files), error);
}

static bool export_c(const GPtrArray *runs, GError **error) {
    g_auto(sl_tuned_files) files = {0};
    if (!sl_export_tuned(runs, &scope, &files, error))
        return false;
    sl_say("tuned.c holds %s", files.origin);
    if (files.cost)
        sl_say("%s", files.cost);
    return !output || strcmp(output, "-") == 0 ? sl_write_output("-", files.source, error)
                                               : write_c(&files, error);
}

static bool export_text(GString *taken, GError **error) {
    g_autoptr(GString) text = taken;
    return sl_write_output(output ? output : "-", text->str, error);
}

static bool export_json(json_t *taken, GError **error) {
    g_autoptr(json_t) value = taken;
    g_autofree char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    sl_json_print(value, stream);
    fclose(stream);
    return sl_write_output(output ? output : "-", text, error);
}

static bool export_as(const char *format, const GPtrArray *runs, GError **error) {
    if (runs->len == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the results hold no run");
    if (strcmp(format, "csv") == 0)
        return export_text(sl_export_csv(runs), error);
    if (strcmp(format, "json") == 0)
        return export_json(sl_export_json(runs), error);
    if (strcmp(format, "gbench") == 0)
        return export_json(sl_export_gbench(runs), error);
    if (strcmp(format, "tex") == 0)
        return export_text(sl_export_tex(runs), error);
    if (strcmp(format, "c") == 0)
        return export_c(runs, error);
    return sl_fail(error, SL_EXIT_BAD_INPUT, "--format: '%s' is not " FORMATS, format);
}

static sl_exit run(const sl_arguments *arguments, GError **error) {
    const char *format = format_name ? format_name : arguments->json ? "json" : NULL;
    if (!format) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "export needs --format " FORMATS);
        return SL_EXIT_BAD_INPUT;
    }
    if (arguments->json && strcmp(format, "json") != 0 && strcmp(format, "gbench") != 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "--json contradicts --format %s", format);
        return SL_EXIT_BAD_INPUT;
    }
    if ((functions || isa) && strcmp(format, "c") != 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s is for --format c, not %s",
                functions ? "--functions" : "--isa", format);
        return SL_EXIT_BAD_INPUT;
    }
    if (!sl_parse_scope(functions, isa, &scope, error))
        return SL_EXIT_BAD_INPUT;
    g_autoptr(GPtrArray) runs = sl_store_read(arguments->operands, error);
    return runs && export_as(format, runs, error) ? SL_EXIT_DONE : SL_EXIT_BAD_INPUT;
}

const sl_command sl_command_export = {
    .name = "export",
    .summary = "Print stored results as CSV, JSON, Google Benchmark's JSON, LaTeX or tuned.c",
    .operands = "DB",
    .examples =
        "  skiploop export results.db --format csv > results.csv\n"
        "  skiploop export results.db --format tex -o tables.tex\n"
        "  skiploop export merged.db --format c -o src\n"
        "  skiploop export results.db --format c --functions memmem --isa avx2 -o search.c\n",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = run,
};
