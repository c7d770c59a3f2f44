#include "analysis/report/markdown.h"

#include "analysis/results/notes.h"
#include "system/console.h"

#include <string.h>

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
    stop += code->len == 1 || !strchr(",:.", *stop);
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
                        const GPtrArray *items) {
    if (items->len == 0)
        return;
    g_string_append(out, heading);
    for (size_t i = 0; i < items->len; i++)
        append_line(out, bullet, items->pdata[i], "\n");
    g_string_append_c(out, '\n');
}

static void append_block(GString *out, const char *heading, const GPtrArray *lines) {
    if (lines->len == 0)
        return;
    g_autoptr(GString) block = g_string_new(NULL);
    for (size_t i = 0; i < lines->len; i++) {
        g_autofree char *line = sl_printable(lines->pdata[i]);
        g_string_append_printf(block, "%s\n", line);
    }
    g_autofree char *fence = fence_for(block->str, 3);
    g_string_append_printf(out, "%s%s\n%s%s\n\n", heading, fence, block->str, fence);
}

static void append_row(GString *out, const json_t *cells) {
    for (size_t i = 0; i < json_array_size(cells); i++) {
        g_autofree char *text = sl_format_cell(json_array_get(cells, i));
        g_string_append(out, "| ");
        sl_markdown_text(out, text, true);
        g_string_append_c(out, ' ');
    }
    g_string_append(out, "|\n");
}

static void append_table(GString *out, const sl_summary_table *table) {
    const size_t rows = json_array_size(table->rows);
    if (rows == 0)
        return;
    append_line(out, "### ", table->title, "\n\n");
    append_row(out, table->columns);
    for (size_t i = 0; i < json_array_size(table->columns); i++)
        g_string_append(out, "|---");
    g_string_append(out, "|\n");
    for (size_t i = 0; i < MIN(rows, table->most_in_markdown); i++)
        append_row(out, json_array_get(table->rows, i));
    g_string_append_c(out, '\n');
    if (rows > table->most_in_markdown)
        g_string_append_printf(out, "The first %zu of %zu rows. ", table->most_in_markdown, rows);
    if (table->source)
        append_line(out, "Source: ", table->source, ". ");
    g_auto(GStrv) paragraphs = g_strsplit(table->note, "\n", -1);
    for (char **paragraph = paragraphs; *paragraph; paragraph++)
        append_line(out, "", *paragraph, "\n\n");
    if (table->finding)
        append_line(out, "", table->finding, "\n\n");
}

static void append_claims(GString *out, const GPtrArray *claims_by_run) {
    g_autoptr(json_t) columns =
        json_pack("[ssssss]", "Id", "Claim", "Published", "Measured", "Source", "Verdict");
    g_autoptr(json_t) rows = json_array();
    for (guint r = 0; r < claims_by_run->len; r++) {
        const GArray *claims = claims_by_run->pdata[r];
        for (guint i = 0; i < claims->len; i++) {
            const sl_claim *claim = &g_array_index(claims, sl_claim, i);
            json_array_append_new(rows, json_pack("[ssssss]", claim->id, claim->claim,
                                                  claim->published, claim->measured, claim->source,
                                                  sl_verdict_name(claim->verdict)));
        }
    }
    append_table(out, &(sl_summary_table){.title = "Verdicts",
                                          .note = "The HTML report gives each rule and plot.",
                                          .columns = columns,
                                          .rows = rows,
                                          .most_in_markdown = SIZE_MAX});
}

void sl_markdown_summary(GString *out, const sl_summary *summary) {
    append_line(out, "## ", summary->headline, "\n\n");
    append_line(out, "skiploop: ", summary->title, ".\n\n");
    append_list(out, "", "", summary->details);
    append_list(out, "", "- **Caution.** ", summary->cautions);
    for (guint i = 0; i < summary->tables->len; i++)
        append_table(out, &g_array_index(summary->tables, sl_summary_table, i));
    append_claims(out, summary->claims);
    append_list(out, "### Notes\n\n", "- ", summary->footnotes);
    append_list(out, "### Advice\n\n", "- ", summary->advice);
    append_list(out, "### Left untried\n\n", "- ", summary->untried);
    append_block(out, "### To ship it\n\n", summary->ship);
    append_block(out, "### To repeat it\n\n", summary->repeat);
}
