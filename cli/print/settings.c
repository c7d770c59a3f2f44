#include "cli/print/settings.h"

#include "cli/print/count_columns.h"

#include <math.h>

/* The cycles, and the misses that the varied factors bear on. */
static sl_count_columns choose_columns(const sl_row *row, unsigned varied) {
    static const struct {
        const char *metric;
        unsigned factors;
    } offered[] = {{"modelled_cycles", SL_VARIES_ALL},
                   {"l1d_misses", SL_VARIES_L1 | SL_VARIES_PREFETCH},
                   {"l2_misses", SL_VARIES_L2},
                   {"llc_misses", SL_VARIES_LL},
                   {"dtlb_misses", SL_VARIES_TLB | SL_VARIES_PAGE_SIZE},
                   {"l1d_demand_misses", SL_VARIES_PREFETCH},
                   {"page_walks", SL_VARIES_PAGE_SIZE},
                   {"branch_misses", SL_VARIES_CORE}};
    sl_count_columns columns = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(offered); i++) {
        const sl_metric *count = sl_counts_find(row->metrics, offered[i].metric);
        if (count && !isnan(count->value) && offered[i].factors & varied &&
            columns.count < G_N_ELEMENTS(columns.examples))
            columns.examples[columns.count++] = count;
    }
    return columns;
}

static bool is_swept(const sl_row *row) {
    return row->others->len > 0 && !row->cell->same_as;
}

static unsigned varied_in(const sl_row *row) {
    unsigned varied = 0;
    for (guint i = 0; i < row->others->len; i++)
        varied |=
            sl_settings_differ(&row->setting, &((const sl_row *)row->others->pdata[i])->setting);
    return varied;
}

void sl_print_settings(const sl_contest *contest) {
    sl_count_columns columns = {0};
    unsigned varied = 0;
    for (guint i = 0; i < contest->rows->len; i++)
        varied |= varied_in(contest->rows->pdata[i]);
    for (guint i = 0; i < contest->rows->len && columns.count == 0; i++)
        columns = choose_columns(contest->rows->pdata[i], varied);
    if (columns.count == 0)
        return;
    sl_print_line("Simulated under each setting, per %s; the counts above are the first's:",
                  contest->workload->mode == SL_FIRST ? "pattern" : "KiB searched");
    g_autofree char *align = g_strdup_printf("ll%.*s", (int)columns.count, "rrrr");
    sl_table *table = sl_table_new(align);
    sl_table_add(table, "variant");
    sl_table_add(table, "setting");
    sl_add_count_headings(table, &columns);
    for (guint i = 0; i < contest->rows->len; i++) {
        const sl_row *first = contest->rows->pdata[i], *row = NULL;
        for (size_t n = 0; is_swept(first) && (row = sl_row_at_setting(first, n)); n++) {
            g_autofree char *setting = sl_setting_text(&row->setting, varied);
            sl_table_add(table, "%s", row->variant->label);
            sl_table_add(table, "%s%s", setting, row->setting.what_if ? " (what-if)" : "");
            const sl_metric *instructions = sl_counts_find(row->metrics, "instructions");
            if (instructions && instructions->reason)
                sl_table_end_row(table, instructions->reason);
            else
                sl_add_counts(table, &columns, row, NULL);
        }
    }
    sl_table_print(table);
    putchar('\n');
}
