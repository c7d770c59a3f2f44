#include "cli/print/summary.h"

#include "cli/print/paragraph.h"
#include "cli/print/table.h"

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
    sl_print_wrapped("", 2, source->note);
    if (source->finding) {
        sl_print_line("%s", "");
        sl_print_wrapped("", 0, source->finding);
    }
}

void sl_print_summary(const sl_summary *summary, size_t tables) {
    static const char caution[] = "Caution.";
    sl_print_line("%s.", summary->headline);
    sl_print_line("%s", "");
    for (guint i = 0; i < summary->details->len; i++)
        sl_print_wrapped("", 0, summary->details->pdata[i]);
    for (guint i = 0; i < summary->cautions->len; i++)
        sl_print_wrapped(caution, sizeof caution, summary->cautions->pdata[i]);
    for (guint i = 0; i < MIN(tables, summary->tables->len); i++)
        print_table(&g_array_index(summary->tables, sl_summary_table, i));
}
