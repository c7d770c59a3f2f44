#include "cli/command.h"
#include "cli/print/table.h"
#include "system/console.h"
#include "toolchain/catalog/template.h"

#include <string.h>

static void print_next_steps(const char *file) {
    g_autofree char *word = sl_shell_word(file);
    sl_print_line("Wrote %s, a working kernel to make your own. Next:", file);
    sl_print_line("  skiploop verify -k %s", word);
    sl_print_line("  skiploop run -k %s -k libc --text @bible --text-bytes 1M --lengths 8,32",
                  word);
}

static sl_exit write_kernel(const sl_arguments *arguments, GError **error) {
    const char *path = arguments->operands[0];
    g_autofree char *name = sl_write_new_kernel(path, error);
    if (!name)
        return SL_EXIT_BAD_INPUT;
    g_autoptr(json_t) result = json_pack("{so ss}", "file", sl_json_text(path), "name", name);
    if (arguments->json)
        sl_json_print(result, stdout);
    else
        print_next_steps(path);
    return SL_EXIT_DONE;
}

const sl_command sl_command_new = {
    .name = "new",
    .summary = "Write a working kernel, as a start for your own",
    .operands = "FILE.c",
    .examples = "  skiploop new mine.c\n",
    .least_operands = 1,
    .most_operands = 1,
    .run = write_kernel,
};
