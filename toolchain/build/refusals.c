#include "toolchain/build/refusals.h"

#include "system/disk/files.h"
#include "system/disk/paths.h"
#include "system/process.h"
#include "toolchain/build/compiler.h"
#include "toolchain/catalog/axes.h"

#include <string.h>

#define END_MARK "sl_end_of_variant"

static void add_undefs(GString *text, const char *path, const GRegex *definition) {
    g_autoptr(GPtrArray) entries = sl_list_folder(path, "", NULL);
    for (guint i = 0; entries && i < entries->len; i++)
        add_undefs(text, entries->pdata[i], definition);
    g_autoptr(GBytes) file = entries ? NULL : sl_read_file(path, NULL);
    if (!file)
        return;
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(definition, g_bytes_get_data(file, NULL), 0, &match);
         g_match_info_matches(match); g_match_info_next(match, NULL)) {
        g_autofree char *name = g_match_info_fetch(match, 1);
        g_string_append_printf(text, "#undef %s\n", name);
    }
}

static void add_variant(GString *text, const sl_variant *variant) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    sl_add_axis_macros(builder, variant);
    g_auto(GStrv) flags = g_strv_builder_end(builder);
    for (char **flag = flags; *flag; flag++)
        g_string_append_printf(text, "#define %s\n", g_strdelimit(*flag + strlen("-D"), "=", ' '));
    g_string_append_printf(text, "#include \"%s\"\n#include \"forget.h\"\n", variant->source->path);
    for (char **flag = flags; *flag; flag++) {
        const char *name = *flag + strlen("-D");
        g_string_append_printf(text, "#undef %.*s\n", (int)strcspn(name, " "), name);
    }
    g_string_append(text, "#error " END_MARK "\n");
}

static bool write_text(const char *scratch, const char *name, const GString *text) {
    g_autofree char *path = g_build_filename(scratch, name, NULL);
    return g_file_set_contents_full(path, text->str, (gssize)text->len, G_FILE_SET_CONTENTS_NONE,
                                    0666, NULL);
}

/* Every macro that belongs to a variant begins with K_ or k_, include guards too. */
static bool write_batch(sl_variant *const *variants, size_t count, const char *kernels,
                        const char *scratch) {
    g_autoptr(GRegex) definition = g_regex_new("# *define +([Kk]_\\w+)", G_REGEX_RAW, 0, NULL);
    g_autoptr(GString) forget = g_string_new(NULL);
    add_undefs(forget, kernels, definition);
    g_autoptr(GString) batch = g_string_new(NULL);
    for (size_t i = 0; i < count; i++)
        add_variant(batch, variants[i]);
    return write_text(scratch, "forget.h", forget) && write_text(scratch, "batch.c", batch);
}

void sl_find_refusals(sl_variant *const *variants, size_t count, const char *scratch) {
    g_autofree char *kernels = sl_data_path("kernels");
    g_autofree char *batch = g_build_filename(scratch, "batch.c", NULL);
    const char *cc = variants[0]->cc;
    const char *terse[] = {"-fno-diagnostics-show-caret", "-fmax-errors=0"};
    if (strstr(cc, "clang")) {
        terse[0] = "-fno-caret-diagnostics";
        terse[1] = "-ferror-limit=0";
    }
    g_auto(sl_outcome) outcome = {0};
    if (!write_batch(variants, count, kernels, scratch) ||
        !sl_run_compiler(cc, (const char *[]){"-M", terse[0], terse[1], "-I", kernels, batch, NULL},
                         &outcome, NULL))
        return;
    g_auto(GStrv) messages = g_strsplit(outcome.err, END_MARK, -1);
    for (size_t i = 0; g_strv_length(messages) == count + 1 && i < count; i++) {
        char *reason = sl_refusal_in(messages[i]);
        if (reason)
            variants[i]->code = (sl_code){.state = SL_REFUSED, .reason = reason};
    }
}
