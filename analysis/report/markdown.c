#include "analysis/report/markdown.h"

#include "analysis/report/summary.h"
#include "system/console.h"

#include <string.h>

#define MOST_ROWS 40 /* a pull request wants a summary */
#define MOST_RANKS 10

/* More backticks than stand together in `text`. */
static char *fence_for(const char *text, size_t least) {
    size_t length = least;
    for (const char *at = strchr(text, '`'); at; at = strchr(at + 1, '`'))
        length = MAX(length, strspn(at, "`") + 1);
    return g_strnfill(length, '`');
}

static bool is_plain(const char *word, bool first) {
    const bool opens_list =
        first &&
        (strchr("-+=", *word) || g_str_has_suffix(word, ".") || g_str_has_suffix(word, ")")) &&
        !word[strspn(word, "-+=.)0123456789")];
    return !opens_list && !strpbrk(word, "\\`*_<>&|~#@$!") && !strstr(word, "://") &&
           !strstr(word, "www.") && *word != ':';
}

static void append_plain(GString *out, const char *word) {
    for (; *word; word++)
        g_string_append_printf(out, "%s%c", strchr("[]", *word) ? "\\" : "", *word);
}

/* A backslash does not stop GitHub from taking @bible for a user, but a code span does. */
static void append_code(GString *out, const char *word, bool in_table) {
    g_autofree char *fence = fence_for(word, 1);
    const char *padding = fence[1] ? " " : "";
    g_autoptr(GString) code = g_string_new(word);
    const char *stop = word + code->len - 1;
    stop += code->len == 1 || !strchr(",:", *stop);
    g_string_truncate(code, (size_t)(stop - word));
    if (in_table)
        g_string_replace(code, "|", "\\|", 0);
    g_string_append_printf(out, "%s%s%s%s%s%s", fence, padding, code->str, padding, fence, stop);
}

void sl_markdown_text(GString *out, const char *text, bool in_table) {
    g_autofree char *printable = sl_printable(text);
    g_auto(GStrv) words = g_strsplit(g_strchug(printable), " ", -1);
    for (char **word = words; *word; word++) {
        if (word != words)
            g_string_append_c(out, ' ');
        if (is_plain(*word, word == words && !in_table))
            append_plain(out, *word);
        else
            append_code(out, *word, in_table);
    }
}

static void append_line(GString *out, const char *before, const char *text, const char *after) {
    g_string_append(out, before);
    sl_markdown_text(out, text, false);
    g_string_append(out, after);
}

static void append_list(GString *out, const char *heading, const char *bullet,
                        const json_t *items) {
    if (json_array_size(items) == 0)
        return;
    g_string_append(out, heading);
    for (size_t i = 0; i < json_array_size(items); i++)
        append_line(out, bullet, json_string_value(json_array_get(items, i)), "\n");
    g_string_append_c(out, '\n');
}

static void append_block(GString *out, const char *heading, const json_t *lines) {
    if (json_array_size(lines) == 0)
        return;
    g_autoptr(GString) block = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(lines); i++) {
        g_autofree char *line = sl_printable(json_string_value(json_array_get(lines, i)));
        g_string_append_printf(block, "%s\n", line);
    }
    g_autofree char *fence = fence_for(block->str, 3);
    g_string_append_printf(out, "%s%s\n%s%s\n\n", heading, fence, block->str, fence);
}

static char *format_cell(const json_t *cell) {
    if (json_is_string(cell))
        return g_strdup(json_string_value(cell));
    if (json_is_integer(cell))
        return g_strdup_printf("%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    if (json_is_real(cell))
        return sl_format_figure(json_real_value(cell));
    if (!json_is_object(cell))
        return g_strdup("–");
    const char *unit = sl_text_at(cell, "unit");
    g_autofree char *spaced = g_strconcat(*unit ? " " : "", unit, NULL);
    return sl_format_estimate(sl_estimate_of(cell), spaced);
}

static void append_row(GString *out, const json_t *cells) {
    for (size_t i = 0; i < json_array_size(cells); i++) {
        g_autofree char *text = format_cell(json_array_get(cells, i));
        g_string_append(out, "| ");
        sl_markdown_text(out, text, true);
        g_string_append_c(out, ' ');
    }
    g_string_append(out, "|\n");
}

static void append_table(GString *out, const json_t *table, size_t most_rows) {
    const json_t *columns = json_object_get(table, "columns");
    const json_t *rows = json_object_get(table, "rows");
    if (json_array_size(rows) == 0)
        return;
    append_line(out, "### ", sl_text_at(table, "title"), "\n\n");
    append_row(out, columns);
    for (size_t i = 0; i < json_array_size(columns); i++)
        g_string_append(out, "|---");
    g_string_append(out, "|\n");
    for (size_t i = 0; i < MIN(json_array_size(rows), most_rows); i++)
        append_row(out, json_array_get(rows, i));
    g_string_append_c(out, '\n');
    if (json_array_size(rows) > most_rows)
        g_string_append_printf(out, "The first %zu of %zu rows. ", most_rows,
                               json_array_size(rows));
    if (sl_json_string_at(table, "source"))
        append_line(out, "Source: ", sl_text_at(table, "source"), ". ");
    append_line(out, "", sl_text_at(table, "note"), "\n\n");
}

static void append_claims(GString *out, const json_t *claims) {
    static const char *const keys[] = {"id", "claim", "published", "measured", "source", "verdict"};
    g_autoptr(json_t) table =
        json_pack("{ss ss s[ssssss] s[]}", "title", "Verdicts", "note",
                  "The HTML report gives each rule and plot.", "columns", "Id", "Claim",
                  "Published", "Measured", "Source", "Verdict", "rows");
    for (size_t i = 0; i < json_array_size(claims); i++) {
        json_t *row = json_array();
        for (size_t k = 0; k < G_N_ELEMENTS(keys); k++) {
            json_t *cell = json_object_get(json_array_get(claims, i), keys[k]);
            json_array_append(row, cell ? cell : json_null());
        }
        json_array_append_new(json_object_get(table, "rows"), row);
    }
    append_table(out, table, SIZE_MAX);
}

void sl_markdown_summary(GString *out, const json_t *summary) {
    append_line(out, "## ", sl_text_at(summary, "headline"), "\n\n");
    append_line(out, "skiploop: ", sl_text_at(summary, "title"), ".\n\n");
    append_list(out, "", "", json_object_get(summary, "details"));
    append_list(out, "", "- **Caution.** ", json_object_get(summary, "cautions"));
    const char *name = NULL;
    json_t *table = NULL;
    json_object_foreach(json_object_get(summary, "tables"), name, table) {
        append_table(out, table, strcmp(name, "overall") == 0 ? MOST_RANKS : MOST_ROWS);
    }
    append_claims(out, json_object_get(summary, "claims"));
    append_list(out, "### Notes\n\n", "- ", json_object_get(summary, "footnotes"));
    append_list(out, "### Advice\n\n", "- ", json_object_get(summary, "advice"));
    append_list(out, "### Left untried\n\n", "- ", json_object_get(summary, "untried"));
    append_block(out, "### To ship it\n\n", json_object_get(summary, "ship"));
    append_block(out, "### To repeat it\n\n", json_object_get(summary, "repeat"));
}
