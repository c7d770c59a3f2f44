#include "toolchain/catalog/outside/c_text.h"

#include <string.h>

char *sl_blank_comments(const char *source) {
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

GStrv sl_all_matches(const char *expression, const char *text) {
    g_autoptr(GRegex) regex =
        g_regex_new(expression, G_REGEX_RAW | G_REGEX_MULTILINE | G_REGEX_OPTIMIZE, 0, NULL);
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
