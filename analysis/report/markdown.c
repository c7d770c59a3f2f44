#include "analysis/report/markdown.h"

#include "analysis/study/claims/findings.h"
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

static void append_rules(GString *out, const sl_claim *claim) {
    append_line(out, "- **", claim->id, "** ");
    append_line(out, "", claim->claim, "\n");
    append_line(out, "  - Published: ", claim->published, "\n");
    for (guint i = 0; i < claim->checks->len; i++) {
        const sl_claim_check *check = &g_array_index(claim->checks, sl_claim_check, i);
        g_autofree char *text = g_strdup_printf("%s %s. Measured%s%s: %s. Cases: %s.", check->what,
                                                check->rule, *check->source ? " by " : "",
                                                check->source, check->measured, check->detail);
        append_line(out, check->aside ? "  - Aside, which decides nothing: " : "  - Rule: ", text,
                    "\n");
    }
    if (*claim->note)
        append_line(out, "  - ", claim->note, "\n");
}

/* A lone study's summary is the report's headline. */
static void append_finding(GString *out, const sl_study_finding *finding, bool alone) {
    g_autofree char *heading = sl_finding_heading(finding);
    g_autofree char *text = sl_finding_text(finding);
    append_line(out, "### ", heading, "\n\n");
    if (!alone)
        append_line(out, "", text, "\n\n");
    g_string_append(out, "| Verdict | Answer | Source | Claim |\n|---|---|---|---|\n");
    for (guint i = 0; i < finding->claims->len; i++) {
        const sl_claim *claim = finding->claims->pdata[i];
        g_autoptr(json_t) row = json_pack("[ssss]", sl_verdict_name(claim->verdict), claim->answer,
                                          claim->source, claim->id);
        append_row(out, row);
    }
    g_string_append(out, "\nA range runs over a claim's cases, such as its texts and compilers.\n"
                         "\n<details><summary>The rules and the cases</summary>\n\n");
    for (guint i = 0; i < finding->claims->len; i++)
        append_rules(out, finding->claims->pdata[i]);
    g_string_append(out, "\nBrackets hold intervals that are 95% sure together.\n\n</details>\n\n");
}

void sl_markdown_summary(GString *out, const sl_summary *summary) {
    append_line(out, "## ", summary->headline, "\n\n");
    append_line(out, "skiploop: ", summary->title, ".\n\n");
    append_list(out, "", "", summary->details);
    append_list(out, "", "- **Caution.** ", summary->cautions);
    for (guint i = 0; i < summary->tables->len; i++)
        append_table(out, &g_array_index(summary->tables, sl_summary_table, i));
    for (guint i = 0; i < summary->findings->len; i++)
        append_finding(out, summary->findings->pdata[i], summary->findings->len == 1);
    append_list(out, "### Notes\n\n", "- ", summary->footnotes);
    append_list(out, "### Advice\n\n", "- ", summary->advice);
    append_list(out, "### Left untried\n\n", "- ", summary->untried);
    append_block(out, "### To ship it\n\n", summary->ship);
    append_block(out, "### To repeat it\n\n", summary->repeat);
}
