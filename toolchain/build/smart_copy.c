#include "toolchain/build/smart_copy.h"

#include "system/disk/paths.h"
#include "system/disk/text_file.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *scratch;
    const GRegex *include; /* its first group is the name, with its quotes or brackets */
    GHashTable *copies;    /* each one's name in `scratch`, by the real path of its original */
    GPtrArray *inputs;
} copier;

static const char *copy_file(copier *self, const char *path, GError **error);

/* Ours for main.h anywhere, and for the others in a folder called include, as SMART has them.
 * The name is found through -iquote. */
static char *stand_in_for(const char *path) {
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *within = g_build_filename("/include", name, NULL);
    g_autofree char *headers = sl_data_path("adapters/smart");
    g_autofree char *ours = g_build_filename(headers, within, NULL);
    const bool is_smarts = strcmp(name, "main.h") == 0 || g_str_has_suffix(path, within);
    return is_smarts && g_file_test(ours, G_FILE_TEST_IS_REGULAR) ? g_strdup(within + 1) : NULL;
}

static bool append_include(copier *self, GString *copy, const char *folder, const char *written,
                           GError **error) {
    g_autofree char *name = g_strndup(written + 1, strlen(written) - 2);
    g_autofree char *path = g_build_filename(g_path_is_absolute(name) ? "/" : folder, name, NULL);
    const bool quoted = written[0] == '"';
    g_autofree char *stand_in = stand_in_for(path);
    const char *target = stand_in;
    if (!target && quoted && g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
        !(target = copy_file(self, path, error)))
        return false;
    if (target)
        g_string_append_printf(copy, "\"%s\"", target);
    else
        g_string_append(copy, written);
    return true;
}

static bool append_redirected(copier *self, GString *copy, const char *path, const char *text,
                              size_t size, GError **error) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GMatchInfo) match = NULL;
    int done = 0;
    for (g_regex_match_full(self->include, text, (gssize)size, 0, 0, &match, NULL);
         g_match_info_matches(match); g_match_info_next(match, NULL)) {
        const int from = done;
        int start = 0;
        g_match_info_fetch_pos(match, 1, &start, &done);
        g_string_append_len(copy, text + from, start - from);
        g_autofree char *written = g_match_info_fetch(match, 1);
        if (!append_include(self, copy, folder, written, error))
            return false;
    }
    g_string_append_len(copy, text + done, (gssize)size - done);
    return true;
}

static const char *copy_file(copier *self, const char *path, GError **error) {
    g_autofree char *real = realpath(path, NULL);
    char *name = real ? g_hash_table_lookup(self->copies, real) : NULL;
    if (name)
        return name;
    g_autoptr(GString) original = sl_read_text_file(path, error);
    if (!original)
        return NULL;
    name = g_strdup_printf("copy-%u.c", g_hash_table_size(self->copies));
    g_hash_table_insert(self->copies, g_strdup(real ? real : path), name);
    g_ptr_array_add(self->inputs, g_strdup(path));

    g_autofree char *escaped = g_strescape(path, NULL);
    g_autoptr(GString) copy = g_string_new(NULL);
    g_string_printf(copy, "#line 1 \"%s\"\n", escaped);
    g_autofree char *destination = g_build_filename(self->scratch, name, NULL);
    return append_redirected(self, copy, path, original->str, original->len, error) &&
                   g_file_set_contents_full(destination, copy->str, (gssize)copy->len,
                                            G_FILE_SET_CONTENTS_NONE, 0666, error)
               ? name
               : NULL;
}

char *sl_copy_smart_file(const char *path, const char *scratch, GPtrArray *inputs, GError **error) {
    g_autoptr(GRegex) include =
        g_regex_new("^[ \t]*#[ \t]*include[ \t]*(\"[^\"\\r\\n\\0]+\"|<[^>\\r\\n\\0]+>)",
                    G_REGEX_MULTILINE | G_REGEX_RAW, G_REGEX_MATCH_NEWLINE_ANYCRLF, NULL);
    g_autoptr(GHashTable) copies = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    const char *name = copy_file(&(copier){scratch, include, copies, inputs}, path, error);
    return name ? g_build_filename(scratch, name, NULL) : NULL;
}
