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
    {"ignore-case", 'i', POPT_ARG_NONE, &sl_matrix_flags.ignore_case, 0,
     "check only the searches that ignore ASCII case", NULL},
    {"seed", 0, POPT_ARG_STRING, &seed_text, 0, "for the inputs that are drawn (1)", "N"},
    SL_INCLUDE_OPTIONS(sl_matrix_options, "Builds:"),
    POPT_TABLEEND};

static const char *status_of(const sl_verification *verdict) {
    return verdict->broken ? "broken" : sl_status_name(verdict->status);
}

static bool has_failed(const sl_verification *verdict) {
    return verdict->broken || verdict->fault != SL_NO_FAULT;
}

static json_t *verdict_to_json(const sl_verification *verdict) {
    json_t *failure = verdict->fault == SL_NO_FAULT
                          ? json_null()
                          : json_pack("{ss ss? ss? so}", "fault", sl_fault_name(verdict->fault),
                                      "pattern_hex", verdict->pattern_hex, "text_hex",
                                      verdict->text_hex, "command", sl_json_text(verdict->command));
    json_t *json = sl_variant_describe(verdict->variant);
    json_object_update_new(json, json_pack("{ss so sI so}", "status", status_of(verdict), "reason",
                                           sl_json_text(verdict->reason), "searches",
                                           (json_int_t)verdict->searches, "failure", failure));
    return json;
}

static void print_json(const GArray *verdicts, uint64_t seed) {
    json_t *list = json_array();
    for (guint i = 0; i < verdicts->len; i++)
        json_array_append_new(list, verdict_to_json(&g_array_index(verdicts, sl_verification, i)));
    g_autoptr(json_t) all = json_pack("{sI so}", "seed", (json_int_t)seed, "variants", list);
    sl_json_print(all, stdout);
}

static void print_trouble(const sl_verification *verdict) {
    g_autofree char *label = sl_variant_label(verdict->variant);
    sl_print_line("%-8s %s: %s", status_of(verdict), label, verdict->reason);
    if (verdict->command)
        sl_print_line("         %s", strlen(verdict->command) > LONGEST_SHOWN_COMMAND
                                         ? "--json gives the command that repeats it, which is long"
                                         : verdict->command);
}

/* Prints the kernel whose verdicts start at `from`, and returns where they end. */
static size_t print_kernel(const GArray *verdicts, size_t from) {
    const sl_verification *all = (const sl_verification *)verdicts->data;
    const sl_variant *first = all[from].variant;
    size_t passed = 0;
    size_t end = from;
    for (; end < verdicts->len && all[end].variant->source == first->source; end++) {
        if (all[end].status == SL_OK)
            passed++;
        else
            print_trouble(&all[end]);
    }
    g_autofree char *tally = passed == end - from
                                 ? g_strdup_printf("%zu variant%s", passed, passed == 1 ? "" : "s")
                                 : g_strdup_printf("%zu of %zu variants", passed, end - from);
    if (passed > 0)
        sl_print_line("ok       %s: %s", first->source->name, tally);
    g_auto(GStrv) notes = sl_variant_notes(first);
    for (char **note = notes; *note; note++)
        sl_print_line("         note: %s", *note);
    return end;
}

static sl_exit verify(const sl_arguments *arguments, GError **error) {
    uint64_t seed = 1;
    if (seed_text && !sl_parse_integer("--seed", seed_text, 0, INT64_MAX, &seed, error))
        return SL_EXIT_BAD_INPUT;
    g_autoptr(GPtrArray) variants = sl_variants_to_verify(&sl_matrix_flags, full, error);
    g_autoptr(GArray) verdicts = variants ? sl_verify((sl_variant **)variants->pdata, variants->len,
                                                      seed, sl_matrix_flags.ignore_case, error)
                                          : NULL;
    if (!verdicts)
        return SL_EXIT_BAD_INPUT;
    sl_progress_end();

    const size_t count = verdicts->len;
    size_t passed = 0;
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        passed += g_array_index(verdicts, sl_verification, i).status == SL_OK;
        failed += has_failed(&g_array_index(verdicts, sl_verification, i));
    }
    if (arguments->json) {
        print_json(verdicts, seed);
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
