#include "toolchain/amalgam/prune.h"

#include "toolchain/amalgam/preprocessor.h"

#define COMMENT "/\\*(?:[^*]|\\*(?!/))*+\\*/"
#define FUNCTION                                                                                   \
    "(?<=\\n\\n)(?:" COMMENT                                                                       \
    "\\n)?\\w+_(?:IN|OUT)LINE [^(\\n]*\\b(\\w+)\\(.*\\n(?:(?:[ #].*)?\\n)*+}\\n\\n"

char *sl_without_comment_lines(const char *source) {
    return sl_substitute("^ *" COMMENT "\\n", source, "");
}

/* The names that occur twice or more in the code. */
static GHashTable *names_in_use(const char *source) {
    g_autofree char *code = sl_code_of(source);
    g_auto(GStrv) names = sl_captures("\\b([A-Za-z]\\w*_\\w+)", code);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    GHashTable *used = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (char **name = names; *name; name++)
        if (!g_hash_table_add(seen, *name))
            g_hash_table_add(used, g_strdup(*name));
    return used;
}

static gboolean keep_if_used(const GMatchInfo *match, GString *out, void *used) {
    g_autofree char *function = g_match_info_fetch(match, 0), *name = g_match_info_fetch(match, 1);
    if (g_hash_table_contains(used, name))
        g_string_append(out, function);
    return false;
}

char *sl_without_unused_functions(const char *source) {
    g_autoptr(GRegex) function = g_regex_new(FUNCTION, G_REGEX_RAW, 0, NULL);
    for (char *text = g_strdup(source);;) {
        g_autofree char *before = text;
        g_autoptr(GHashTable) used = names_in_use(before);
        text = g_regex_replace_eval(function, before, -1, 0, 0, keep_if_used, used, NULL);
        if (g_str_equal(text, before))
            return text;
    }
}
