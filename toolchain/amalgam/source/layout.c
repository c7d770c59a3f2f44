#include "toolchain/amalgam/source/layout.h"

#include "toolchain/amalgam/source/text.h"
#include "toolchain/catalog/outside/c_text.h"

#include <string.h>

/* Where a line's open parentheses stood before the renaming, and where they stand now. */
typedef struct {
    size_t old_column, new_column;
} parenthesis;

/* A line that was aligned with an open parenthesis stays so. */
static size_t new_indent(const GArray *open, size_t indent) {
    for (guint i = open->len; i-- > 0;)
        if (g_array_index(open, parenthesis, i).old_column == indent)
            return g_array_index(open, parenthesis, i).new_column;
    return indent;
}

static void rename_line(GString *out, const char *line, GHashTable *names, GArray *open) {
    const size_t start = out->len, indent = strspn(line, " ");
    if (indent == 0)
        g_array_set_size(open, 0);
    g_string_append_printf(out, "%*s", (int)new_indent(open, indent), "");
    for (const char *at = line + indent; *at;) {
        const size_t length = MAX(1, strspn(at, SL_NAME_LETTERS));
        g_autofree char *word = g_strndup(at, length);
        const char *name = g_hash_table_lookup(names, word);
        g_string_append(out, name ? name : word);
        at += length;
        if (*word == '(')
            g_array_append_vals(open, &(parenthesis){(size_t)(at - line), out->len - start}, 1);
        else if (*word == ')' && open->len > 0)
            g_array_set_size(open, open->len - 1);
    }
}

char *sl_rename(const char *text, GHashTable *names) {
    GString *renamed = g_string_new("");
    g_autoptr(GArray) open = g_array_new(false, false, sizeof(parenthesis));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        rename_line(renamed, *line, names, open);
        g_string_append(renamed, line[1] ? "\n" : "");
    }
    return g_string_free(renamed, false);
}

void sl_append_wrapped(GString *out, const char *lead, const char *words, const char *indent) {
    do {
        const size_t room = SL_COLUMNS - MIN(strlen(lead), SL_COLUMNS / 2);
        size_t length = strlen(words);
        if (length > room) {
            const char *blank = g_strrstr_len(words, (gssize)room + 1, " ");
            length =
                (size_t)((blank && blank > words ? blank
                                                 : g_utf8_find_prev_char(words, words + room)) -
                         words);
        }
        if (strcmp(words + length, " */") == 0 && g_strrstr_len(words, (gssize)length, " "))
            length = (size_t)(g_strrstr_len(words, (gssize)length, " ") - words);
        g_string_append_printf(out, "%s%.*s\n", lead, (int)length, words);
        words += length + strspn(words + length, " ");
        lead = indent;
    } while (*words);
}

/* The length of the string or character literal at `at`, or else 1. */
static size_t literal_length(const char *at) {
    size_t length = 1;
    if (*at != '"' && *at != '\'')
        return length;
    while (at[length] && at[length] != *at)
        length += at[length] == '\\' && at[length + 1] ? 2 : 1;
    return length + (at[length] != '\0');
}

static int nesting_of(char c) {
    return (c == '(' || c == '[') - (c == ')' || c == ']');
}

/* How much a line end before `at` would hinder a reader. */
static int break_price(const char *at) {
    if (*at != ' ')
        return at[-1] == '(' && *at != ')' ? 25 : G_MAXINT / 2;
    if (strchr(",;", at[-1]))
        return 0;
    if (strchr("?:", at[1]) || (strchr("&|", at[-1]) && at[-2] == at[-1]))
        return 1;
    return strchr("=+-*/%<>&|^", at[-1]) ? 2 + (at[-1] == '=') : 100;
}

/* Where to end a line of at most `room` bytes: outside as many parentheses as may be, and late.
 * It is 0 if there is no such place. */
static size_t best_break(const char *code, size_t room) {
    size_t best = 0;
    int least = 1000, depth = 0;
    for (size_t i = literal_length(code); i <= room && code[i]; i += literal_length(code + i)) {
        depth += nesting_of(code[i - 1]);
        const int price =
            i < 2 ? least + 1 : 5 * depth + break_price(code + i) + 8 * (i < room / 3);
        best = price <= least ? i : best;
        least = MIN(price, least);
    }
    return best;
}

/* Each further line starts under the innermost open parenthesis. `tail` ends all but the last. */
static void append_statement(GString *out, const char *code, const char *tail, size_t width) {
    g_autoptr(GArray) open = g_array_new(false, false, sizeof(size_t));
    const size_t margin = strspn(code, " ");
    size_t indent = margin, length;
    for (code += margin; indent + strlen(code) > width; code += length + (code[length] == ' ')) {
        if (!(length = best_break(code, width - MIN(indent + strlen(tail), width))))
            break;
        g_string_append_printf(out, "%*s%.*s%s\n", (int)indent, "", (int)length, code, tail);
        for (size_t i = 0; i < length; i += literal_length(code + i)) {
            const size_t column = i + 1 < length ? indent + i + 1 : indent + 4;
            if (nesting_of(code[i]) > 0)
                g_array_append_val(open, column);
            else if (nesting_of(code[i]) < 0 && open->len > 0)
                g_array_set_size(open, open->len - 1);
        }
        indent = open->len > 0 ? g_array_index(open, size_t, open->len - 1) : margin + 4;
        indent = indent > 2 * width / 3 ? margin + 8 : indent;
    }
    g_string_append_printf(out, "%*s%s", (int)indent, "", code);
}

/* `line` is too long, and `code` is the same with its comments blanked. */
static void append_broken(GString *out, const char *line, const char *code, bool in_macro) {
    const size_t margin = strspn(line, " ");
    g_autofree char *bare = g_strchomp(g_strdup(code));
    g_autofree char *indent = g_strndup(line, margin);
    const bool goes_on = g_str_has_suffix(line, "\\");
    if (!*bare) {
        const char *mark = line[margin] != '/' ? "* " : line[margin + 1] == '/' ? "// " : " * ";
        g_autofree char *further = g_strconcat(indent, mark, NULL);
        sl_append_wrapped(out, indent, line + margin, further);
        return;
    }
    g_autofree char *remark =
        g_strstrip(g_strndup(line + strlen(bare), strlen(line) - strlen(bare) - goes_on));
    if (g_str_has_suffix(remark, "*/") || (g_str_has_prefix(remark, "//") && !in_macro)) {
        g_string_append_printf(out, "%s%s%s\n", indent, remark, in_macro ? " \\" : "");
    } else if (*remark) { /* a comment that runs on */
        g_string_append_printf(out, "%s\n", line);
        return;
    }
    const bool is_directive = in_macro || bare[margin] == '#';
    append_statement(out, bare, is_directive ? " \\" : "", SL_COLUMNS - 2 * (size_t)goes_on);
    g_string_append(out, goes_on ? " \\\n" : "\n");
}

/* How many lines hold the parentheses that the first opens. It is 1 unless they are plain code. */
static size_t statement_lines(char *const *lines, char *const *code) {
    int depth = 0;
    for (size_t count = 0;
         lines[count] && g_str_equal(lines[count], code[count]) && !strchr(code[count], '#');) {
        for (const char *at = code[count++]; *at; at += literal_length(at))
            depth += nesting_of(*at);
        if (depth <= 0)
            return count;
    }
    return 1;
}

char *sl_fit_lines(const char *source) {
    g_autofree char *blanked = sl_blank_comments(source);
    for (size_t i = 0; source[i]; i++)
        blanked[i] = (char)(source[i] == '\n' ? '\n' : blanked[i]);
    g_auto(GStrv) lines = g_strsplit(source, "\n", -1);
    g_auto(GStrv) code = g_strsplit(blanked, "\n", -1);
    GString *out = g_string_new("");
    for (size_t i = 0, count; lines[i] && lines[i + 1]; i += count) {
        const bool in_macro = i > 0 && g_str_has_suffix(lines[i - 1], "\\");
        count = in_macro ? 1 : statement_lines(lines + i, code + i);
        g_autoptr(GString) joined = g_string_new(lines[i]);
        bool fits = strlen(lines[i]) <= SL_COLUMNS;
        for (size_t next = i + 1; next < i + count; next++) {
            fits &= strlen(lines[next]) <= SL_COLUMNS;
            g_string_append_printf(joined, "%s%s", g_str_has_suffix(joined->str, "(") ? "" : " ",
                                   lines[next] + strspn(lines[next], " "));
        }
        for (size_t next = i; fits && next < i + count; next++)
            g_string_append_printf(out, "%s\n", lines[next]);
        if (!fits)
            append_broken(out, joined->str, count > 1 ? joined->str : code[i], in_macro);
    }
    return g_string_free(out, false);
}
