#include "toolchain/amalgam/source/text.h"

#include "system/json.h"
#include "toolchain/catalog/outside/c_text.h"

#include <string.h>

#define COMMENT "/\\*[\\s\\S]*?\\*/|//.*"

static void clear_line(void *data) {
    const sl_logical_line *line = data;
    g_free(line->text);
    g_free(line->code);
    g_free(line->directive);
    g_free(line->operand);
}

GArray *sl_logical_lines(const char *source) {
    GArray *lines = g_array_new(false, false, sizeof(sl_logical_line));
    g_array_set_clear_func(lines, clear_line);
    g_autofree char *code = sl_blank_comments(source);
    for (size_t from = 0, end = 0; source[from]; from = end += source[end] != '\0') {
        while (code[end] && (code[end] != '\n' || (end > from && source[end - 1] == '\\')))
            end++;
        sl_logical_line line = {g_strdup_printf("%.*s\n", (int)(end - from), source + from),
                                .code = g_strstrip(g_strndup(code + from, end - from))};
        if (line.code[0] == '#') {
            const char *word = line.code + 1 + strspn(line.code + 1, " \t");
            line.directive = g_strndup(word, strspn(word, SL_NAME_LETTERS));
            line.operand = g_strchug(g_strdup(word + strlen(line.directive)));
        }
        g_array_append_val(lines, line);
    }
    return lines;
}

bool sl_opens_condition(const sl_logical_line *line) {
    return line->directive && g_str_has_prefix(line->directive, "if");
}

bool sl_opens_branch(const sl_logical_line *line) {
    return line->directive && g_str_has_prefix(line->directive, "el");
}

GStrv sl_captures(const char *regex, const char *text) {
    g_autoptr(GRegex) compiled = g_regex_new(regex, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_autoptr(GStrvBuilder) found = g_strv_builder_new();
    for (g_regex_match(compiled, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *group = g_match_info_fetch(match, 1);
        g_strv_builder_add(found, group);
    }
    return g_strv_builder_end(found);
}

char *sl_substitute(const char *regex, const char *text, const char *replacement) {
    g_autoptr(GRegex) compiled = g_regex_new(regex, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    return g_regex_replace(compiled, text, -1, 0, replacement, 0, NULL);
}

char *sl_code_of(const char *text) {
    return sl_substitute("(\"(?:[^\"\\\\\\n]|\\\\.)*\")|" COMMENT, text, "\\1");
}

static bool would_upset_a_comment(const char *at, int before) {
    const gunichar c = g_utf8_get_char(at);
    return !g_unichar_isprint(c) || (c != ' ' && g_unichar_isspace(c)) ||
           (c == '/' && before == '*') || (c == '*' && before == '/') ||
           (c == '?' && before == '?') || (c == '\\' && at[1] == '\0');
}

char *sl_comment_text(const char *text) {
    g_autofree char *valid = sl_escape_bytes(text, strlen(text));
    GString *safe = g_string_new("");
    for (const char *at = valid, *next; *at; at = next) {
        next = g_utf8_next_char(at);
        const bool escape = would_upset_a_comment(at, at == valid ? ' ' : at[-1]);
        for (const char *byte = at; byte < next; byte++)
            g_string_append_printf(safe, escape ? "\\x%02x" : "%c", (unsigned char)*byte);
    }
    return g_string_free(safe, false);
}
