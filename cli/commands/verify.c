#include "bench/verify/verify.h"
#include "cli/command.h"
#include "cli/print/table.h"
#include "system/console.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

#define LONGEST_SHOWN_COMMAND 4000

static int full;
static char *seed_text;

static const struct poptOption options[] = {
    SL_INCLUDE_OPTIONS(sl_kernel_options, NULL),
    {"full", 0, POPT_ARG_NONE, &full, 0, "every valid combination of axis values", NULL},
    {"seed", 0, POPT_ARG_STRING, &seed_text, 0, "for the inputs that are drawn (1)", "N"},
    SL_INCLUDE_OPTIONS(sl_matrix_options, "Builds:"),
    POPT_TABLEEND};

static bool has_status(const json_t *verdict, const char *status) {
    return strcmp(sl_json_string_at(verdict, "status"), status) == 0;
}

static bool has_failed(const json_t *verdict) {
    return !has_status(verdict, "ok") && !has_status(verdict, "skipped");
}

static void print_trouble(const json_t *verdict) {
    sl_print_line("%-8s %s: %s", sl_json_string_at(verdict, "status"),
                  sl_json_string_at(verdict, "label"), sl_json_string_at(verdict, "reason"));
    const char *command = sl_json_string_at(json_object_get(verdict, "failure"), "command");
    if (command)
        sl_print_line("         %s", strlen(command) > LONGEST_SHOWN_COMMAND
                                         ? "--json gives the command that repeats it, which is long"
                                         : command);
}

/* Prints the kernel whose verdicts start at `from`, and returns where they end. */
static size_t print_kernel(const json_t *verdicts, size_t from) {
    const json_t *first = json_array_get(verdicts, from);
    const char *kernel = sl_json_string_at(first, "kernel");
    size_t passed = 0;
    size_t end = from;
    for (; g_strcmp0(sl_json_string_at(json_array_get(verdicts, end), "kernel"), kernel) == 0;
         end++) {
        if (has_status(json_array_get(verdicts, end), "ok"))
            passed++;
        else
            print_trouble(json_array_get(verdicts, end));
    }
    g_autofree char *tally = passed == end - from
                                 ? g_strdup_printf("%zu variant%s", passed, passed == 1 ? "" : "s")
                                 : g_strdup_printf("%zu of %zu variants", passed, end - from);
    if (passed > 0)
        sl_print_line("ok       %s: %s", kernel, tally);
    const json_t *notes = json_object_get(first, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
        sl_print_line("         note: %s", json_string_value(json_array_get(notes, i)));
    return end;
}

static sl_exit verify(const sl_arguments *arguments, GError **error) {
    uint64_t seed = 1;
    if (seed_text && !sl_parse_integer("--seed", seed_text, 0, INT64_MAX, &seed, error))
        return SL_EXIT_BAD_INPUT;
    g_autoptr(GPtrArray) variants = sl_variants_to_verify(&sl_matrix_flags, full, error);
    g_autoptr(json_t) verdicts =
        variants ? sl_verify((sl_variant **)variants->pdata, variants->len, seed, error) : NULL;
    if (!verdicts)
        return SL_EXIT_BAD_INPUT;
    sl_progress_end();

    const size_t count = json_array_size(verdicts);
    size_t passed = 0;
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        passed += has_status(json_array_get(verdicts, i), "ok");
        failed += has_failed(json_array_get(verdicts, i));
    }
    if (arguments->json) {
        g_autoptr(json_t) all =
            json_pack("{sI sO}", "seed", (json_int_t)seed, "variants", verdicts);
        sl_json_print(all, stdout);
    } else {
        for (size_t at = 0; at < count;)
            at = print_kernel(verdicts, at);
        printf("\n%zu passed, %zu failed, %zu skipped (seed %" PRIu64 ")\n", passed, failed,
               count - passed - failed, seed);
    }
    return failed > 0 ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

const sl_command sl_command_verify = {
    .name = "verify",
    .summary = "Check kernels against a reference, and shrink any failure",
    .examples = "  skiploop verify\n"
                "  skiploop verify -k mine.c --full\n"
                "  skiploop verify -k horspool --cflags -fsanitize=address,undefined\n",
    .options = options,
    .run = verify,
};
