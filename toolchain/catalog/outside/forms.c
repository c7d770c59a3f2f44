#include "toolchain/catalog/outside/forms.h"

#include "system/disk/files.h"
#include "system/disk/output.h"
#include "system/disk/text_file.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/outside/c_text.h"
#include "toolchain/catalog/outside/calls.h"
#include "toolchain/code/inspect.h"

#include <string.h>

#define SMART_LONGEST 4199 /* below XSIZE, in adapters/smart/include/define.h */

static const char smart_sign[] =
    "#\\s*include\\s*\"include/(?:main|define)\\.h\"|\\bint\\s+search"
    "\\s*\\(" SL_C_POINTER ",\\s*int\\b" SL_C_INTEGER "," SL_C_POINTER ",\\s*int\\b";

/* How toolchain/amalgam opens a tuned.c. */
static const char tuned_stamp[] = "/* Exact string search, tuned by skiploop.";

static char *find_first(const char *pattern, const char *text) {
    g_auto(GStrv) found = sl_all_matches(pattern, text);
    return g_strdup(found[0]);
}

/* The string literals after ".FIELD =" in K_ABOUT, joined; or `otherwise`. */
static char *about_text(const char *about, const char *field, const char *otherwise) {
    g_autofree char *pattern = g_strdup_printf("\\.%s\\s*=((?:\\s*\"[^\"]*\")+)", field);
    g_autofree char *literals = find_first(pattern, about);
    if (!literals)
        return g_strdup(otherwise);
    g_auto(GStrv) pieces = g_strsplit(literals, "\"", -1);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 1; pieces[i - 1] && pieces[i]; i += 2)
        g_string_append(text, pieces[i]);
    return sl_escape_bytes(text->str, text->len);
}

/* A number, or an axis's macro such as K_Q. Any other expression is known only once compiled. */
static size_t about_number(const sl_kernel_source *source, const char *about, const char *field) {
    g_autofree char *pattern = g_strdup_printf("\\.%s\\s*=\\s*(\\w+)\\s*(?:,|$)", field);
    g_autofree char *word = find_first(pattern, about);
    if (!word)
        return 0;
    g_autofree char *lower = g_ascii_strdown(word, -1);
    const sl_axis *axis = g_str_has_prefix(word, "K_") ? sl_source_axis(source, lower + 2) : NULL;
    return g_ascii_strtoull(axis ? axis->default_value : word, NULL, 10);
}

static bool read_own(sl_kernel_source *source, const char *text, GError **error) {
    if (strpbrk(source->path, "\"\n"))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "C cannot include %s, whose path holds a quote or a line end", source->path);
    const char *about = strstr(text, "K_ABOUT");
    g_autofree char *declared = about_text(about, "axes", NULL);
    g_autofree char *stem = source->name;
    source->origin = SL_ORIGIN_OWN;
    source->name = about_text(about, "name", stem);
    source->family = about_text(about, "family", NULL);
    source->reference = about_text(about, "reference", NULL);
    source->axes = sl_axes_declared(declared, source->path, error);
    if (!source->axes)
        return false;
    source->min_length = MAX(about_number(source, about, "min_length"), 1);
    source->max_length = about_number(source, about, "max_length");
    return true;
}

static bool read_source(sl_kernel_source *source, GError **error) {
    g_autoptr(GString) contents = sl_read_text_file(source->path, error);
    if (!contents)
        return false;
    for (size_t i = 0; i < contents->len; i++) /* a compiler takes a NUL for a blank */
        contents->str[i] = (char)(contents->str[i] ? contents->str[i] : ' ');
    g_autofree char *text = sl_blank_comments(contents->str);
    if (g_str_has_prefix(contents->str, tuned_stamp) && sl_read_tuned_calls(source, text, true))
        return true;
    if (strstr(text, "K_ABOUT") &&
        g_regex_match_simple("#\\s*include\\s*\"", text, G_REGEX_RAW, 0) &&
        !strstr(text, "_finder_new"))
        return read_own(source, text, error);
    if (g_regex_match_simple(smart_sign, text, G_REGEX_RAW, 0)) {
        source->origin = SL_ORIGIN_SMART;
        source->has_timing_calls = strstr(text, "END_SEARCHING") != NULL;
        source->max_length = SMART_LONGEST;
        return true;
    }
    return sl_read_tuned_calls(source, text, false) || sl_read_defined_calls(source, text, error);
}

static bool read_library(sl_kernel_source *source, GError **error) {
    g_autoptr(GBytes) contents = sl_read_file(source->path, error);
    if (!contents)
        return false;
    sl_note_input(source->path);
    g_auto(GStrv) functions = sl_exported_functions(contents);
    if (!functions)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is neither a .c file nor a shared object",
                       source->path);
    return sl_read_exported_calls(source, functions, error);
}

sl_kernel_source *sl_outside_read(const char *path, GError **error) {
    const char *file = strrchr(path, '/') + 1;
    const char *suffix = strrchr(file, '.');
    sl_kernel_source source = {
        .name =
            sl_escape_bytes(file, suffix && suffix > file ? (size_t)(suffix - file) : strlen(file)),
        .path = g_strdup(path),
        .min_length = 1,
        .worst_case = SL_QUADRATIC,
    };
    if (!(g_str_has_suffix(path, ".c") ? read_source : read_library)(&source, error)) {
        g_free(source.name);
        g_free(source.path);
        g_free(source.family);
        g_free(source.reference);
        return NULL;
    }
    if (!source.axes)
        source.axes = sl_axes_new();
    if (!source.family)
        source.family = g_strdup(sl_origin_name(source.origin));
    if (!source.reference)
        source.reference = g_strdup(file);
    return g_memdup2(&source, sizeof source);
}
