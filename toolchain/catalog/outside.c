#include "toolchain/catalog/outside.h"

#include "system/disk/files.h"
#include "system/disk/text_file.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/code/inspect.h"

#include <string.h>

#define SMART_LONGEST 4199 /* below XSIZE, in adapters/smart/include/define.h */

#define POINTER "[^,()]*[*\\[][^,()]*"
#define INTEGER "[^,()*]+"

static const char smart_sign[] = "#\\s*include\\s*\"include/(?:main|define)\\.h\"|\\bint\\s+search"
                                 "\\s*\\(" POINTER ",\\s*int\\b" INTEGER "," POINTER ",\\s*int\\b";

/* The name of each function that is defined, is not static, and has the shape of memmem. */
static const char memmem_shape[] =
    "(?:\\A|[;}]|^\\s*#.*$)(?:(?!\\bstatic\\b)[^;{}#])*?\\*\\s*(\\w+)\\s*"
    "\\(" POINTER "," INTEGER "," POINTER "," INTEGER "\\)\\s*\\{";

/* The first group of every match, without repeats. */
static GStrv find_all(const char *pattern, const char *text) {
    g_autoptr(GRegex) regex =
        g_regex_new(pattern, G_REGEX_RAW | G_REGEX_MULTILINE | G_REGEX_OPTIMIZE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    GPtrArray *found = g_ptr_array_new();
    for (g_regex_match(regex, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *group = g_match_info_fetch(match, 1);
        if (!g_ptr_array_find_with_equal_func(found, group, g_str_equal, NULL))
            g_ptr_array_add(found, g_steal_pointer(&group));
    }
    g_ptr_array_add(found, NULL);
    return (GStrv)g_ptr_array_free(found, FALSE);
}

static char *find_first(const char *pattern, const char *text) {
    g_auto(GStrv) found = find_all(pattern, text);
    return g_strdup(found[0]);
}

/* Blanks out comments and the backslashes that join lines. */
static char *without_comments(const char *source) {
    char *text = g_strdup(source);
    for (char *at = text; *at;) {
        size_t blank = 0;
        if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            blank = end ? (size_t)(end + 2 - at) : strlen(at);
        } else if (at[0] == '/' && at[1] == '/') {
            blank = strcspn(at, "\n");
        } else if (at[0] == '\\' && (at[1] == '\n' || at[1] == '\r')) {
            blank = 1;
        } else if (*at == '"' || *at == '\'') {
            const char quote = *at;
            while (at[1] && *++at != quote && *at != '\n')
                at += at[0] == '\\' && at[1];
        }
        memset(at, ' ', blank);
        at += MAX(blank, 1);
    }
    return text;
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

static bool read_tuned(sl_kernel_source *source, const char *text, char *const *functions) {
    for (; *functions; functions++) {
        if (!g_str_has_suffix(*functions, "_memmem"))
            continue;
        g_autofree char *prefix = g_strndup(*functions, strlen(*functions) - strlen("_memmem"));
        g_autofree char *counter = g_strdup_printf("\\bsize_t\\s+%s_count\\s*\\(" POINTER
                                                   "," INTEGER "," POINTER "," INTEGER "\\)\\s*\\{",
                                                   prefix);
        if (g_regex_match_simple(counter, text, G_REGEX_RAW, 0)) {
            source->origin = SL_ORIGIN_TUNED;
            source->prefix = g_steal_pointer(&prefix);
            return true;
        }
    }
    return false;
}

static int unlikeliness(const char *name) {
    return strcmp(name, "memmem") == 0 ? 0 : strstr(name, "memmem") ? 1 : 2;
}

static int likeliest_first(const void *left, const void *right) {
    const char *a = *(char *const *)left;
    const char *b = *(char *const *)right;
    return unlikeliness(a) != unlikeliness(b) ? unlikeliness(a) - unlikeliness(b) : strcmp(a, b);
}

/* The functions become the values of an axis, `symbol`. */
static bool read_memmem(sl_kernel_source *source, GStrv functions, GError **error) {
    if (!functions[0])
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s holds no search: no K_ABOUT, no SMART search(), and no function like "
                       "memmem that is not static",
                       source->path);
    GStrv values = g_strdupv(functions);
    qsort(values, g_strv_length(values), sizeof *values, likeliest_first);
    /* A guess could call any function of a library. */
    const bool clear = !values[1] || unlikeliness(values[0]) < unlikeliness(values[1]);
    const sl_axis axis = {g_strdup("symbol"), values, clear ? values[0] : SL_NO_DEFAULT};
    source->origin = SL_ORIGIN_MEMMEM;
    source->axes = sl_axes_new();
    g_ptr_array_add(source->axes, g_memdup2(&axis, sizeof axis));
    return true;
}

static bool read_source(sl_kernel_source *source, GError **error) {
    g_autoptr(GString) contents = sl_read_text_file(source->path, error);
    if (!contents)
        return false;
    g_autofree char *text = without_comments(contents->str);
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
    g_auto(GStrv) functions = find_all(memmem_shape, text);
    return read_tuned(source, text, functions) || read_memmem(source, functions, error);
}

static bool read_library(sl_kernel_source *source, GError **error) {
    g_autoptr(GBytes) contents = sl_read_file(source->path, error);
    if (!contents)
        return false;
    g_auto(GStrv) functions = sl_exported_functions(contents);
    if (!functions)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is neither a .c file nor a shared object",
                       source->path);
    return read_memmem(source, functions, error);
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
