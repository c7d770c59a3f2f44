#include "bench/store/store.h"
#include "cli/command.h"
#include "cli/print/table.h"

static char *output;

static sl_exit merge(const sl_arguments *arguments, GError **error) {
    size_t copied = 0;
    if (!output)
        sl_fail(error, SL_EXIT_BAD_INPUT, "merge needs -o OUT.db");
    if (!output || !sl_store_merge(output, arguments->operands, &copied, error))
        return SL_EXIT_BAD_INPUT;
    if (arguments->json)
        sl_print_json(
            json_pack("{so sI}", "output", sl_json_text(output), "copied", (json_int_t)copied));
    else
        sl_print_line("Copied %zu run%s into %s.", copied, copied == 1 ? "" : "s", output);
    return SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"output", 'o', POPT_ARG_STRING, &output, 0, "the file to add them to", "OUT.db"},
    POPT_TABLEEND};

const sl_command sl_command_merge = {
    .name = "merge",
    .summary = "Join results, from one machine or many, in one file",
    .operands = "IN.db...",
    .examples = "  skiploop merge -o all.db zen.db graviton.db\n"
                "  skiploop report all.db -o machines.html\n",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = options,
    .run = merge,
};
