#include "cli/print/summary.h"

#include "cli/print/table.h"

#include <string.h>

enum { LINE_WIDTH = 100 };

static void print_paragraph(const char *indent, const char *text) {
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    g_autoptr(GString) line = g_string_new(NULL);
    for (char **word = words; *word; word++) {
        const glong width = g_utf8_strlen(line->str, -1) + 1 + g_utf8_strlen(*word, -1);
        if (line->len > 0 && (glong)strlen(indent) + width > LINE_WIDTH) {
            sl_print_line("%s%s", indent, line->str);
            g_string_truncate(line, 0);
        }
        g_string_append_printf(line, "%s%s", line->len > 0 ? " " : "", *word);
    }
    sl_print_line("%s%s", indent, line->str);
}

static void add_cells(sl_table *table, const json_t *cells) {
    for (size_t i = 0; i < json_array_size(cells); i++) {
        g_autofree char *text = sl_format_cell(json_array_get(cells, i));
        sl_table_add(table, "%s", text);
    }
}

static void print_table(const sl_summary_table *source) {
    if (json_array_size(source->rows) == 0)
        return;
    sl_print_line("%s", "");
    sl_print_line("%s:", source->title);
    g_autofree char *align = g_strnfill(json_array_size(source->columns), 'l');
    sl_table *table = sl_table_new(align);
    add_cells(table, source->columns);
    for (size_t i = 0; i < json_array_size(source->rows); i++)
        add_cells(table, json_array_get(source->rows, i));
    sl_table_print(table);
    print_paragraph("  ", source->note);
    if (source->finding) {
        sl_print_line("%s", "");
        print_paragraph("", source->finding);
    }
}

void sl_print_summary(const sl_summary *summary, size_t tables) {
    sl_print_line("%s.", summary->headline);
    sl_print_line("%s", "");
    for (guint i = 0; i < summary->details->len; i++)
        print_paragraph("", summary->details->pdata[i]);
    for (guint i = 0; i < summary->cautions->len; i++) {
        g_autofree char *caution = g_strconcat("Caution. ", summary->cautions->pdata[i], NULL);
        print_paragraph("", caution);
    }
    for (guint i = 0; i < MIN(tables, summary->tables->len); i++)
        print_table(&g_array_index(summary->tables, sl_summary_table, i));
}
