#include "cli/print/count_columns.h"

#include "analysis/results/cycle_split.h"
#include "analysis/results/sentences.h"
#include "counters/sources.h"

#include <math.h>

static void offer_column(sl_count_columns *columns, const GPtrArray *rows, const char *metric) {
    for (guint i = 0; i < rows->len && columns->count < G_N_ELEMENTS(columns->examples); i++) {
        const sl_metric *count = sl_counts_find(((const sl_row *)rows->pdata[i])->metrics, metric);
        if (count && !isnan(count->value)) {
            columns->examples[columns->count++] = count;
            return;
        }
    }
}

sl_count_columns sl_choose_count_columns(const GPtrArray *rows) {
    static const char *const preferred[] = {"cycles",          "estimated_cycles",
                                            "modelled_cycles", "replayed_branch_misses",
                                            "instructions",    "l1d_misses",
                                            "branch_misses",   "comparisons",
                                            "lookups",         "shifts"};
    sl_count_columns columns = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(preferred); i++)
        offer_column(&columns, rows, preferred[i]);
    if (columns.count > 0 || rows->len == 0)
        return columns;
    /* Events or a group that the user named. */
    const GArray *metrics = ((const sl_row *)rows->pdata[0])->metrics;
    for (guint i = 0; i < metrics->len; i++)
        if (g_array_index(metrics, sl_metric, i).event)
            offer_column(&columns, rows, g_array_index(metrics, sl_metric, i).metric);
    return columns;
}

void sl_add_count_headings(sl_table *table, const sl_count_columns *columns) {
    for (size_t i = 0; i < columns->count; i++)
        sl_table_add(table, "%s", columns->examples[i]->metric);
}

/* A search for the first match stops early, so figures per byte of text would flatter it. */
static bool is_per_pattern(const sl_row *row) {
    return row->cell->workload->mode == SL_FIRST;
}

static const char *unit_of_counts(const sl_row *row) {
    return sl_is_timed_by_call(row->cell->workload) ? "call"
           : is_per_pattern(row)                    ? "pattern"
                                                    : "KiB searched";
}

static char *format_count(const sl_row *row, const char *metric) {
    if (!row)
        return sl_format_number(NAN);
    const sl_workload_info *workload = row->cell->workload;
    const double units = sl_is_timed_by_call(workload) ? sl_calls_in_pass(workload)
                         : is_per_pattern(row)         ? (double)workload->patterns
                                                       : sl_searched_bytes(workload) / 1024;
    return sl_format_number(sl_counts_value(row->metrics, metric) / units);
}

void sl_add_counts(sl_table *table, const sl_count_columns *columns, const sl_row *row,
                   const sl_row *beside) {
    for (size_t i = 0; i < columns->count; i++) {
        g_autofree char *own = format_count(row, columns->examples[i]->metric);
        g_autofree char *other = format_count(beside, columns->examples[i]->metric);
        sl_table_add(table, "%s%s%s", own, beside ? " / " : "", beside ? other : "");
    }
}

static bool all_share_note(const GPtrArray *rows, const sl_metric *count) {
    for (guint i = 0; i < rows->len; i++) {
        const sl_row *row = rows->pdata[i];
        const sl_metric *other = sl_counts_find(row->metrics, count->metric);
        if (other && !other->reason && g_strcmp0(other->note, count->note) != 0)
            return false;
    }
    return rows->len > 1;
}

static void add_footnotes(GPtrArray *lines, const GPtrArray *rows, const sl_row *row,
                          const sl_count_columns *columns) {
    const sl_variant_info *variant = row->variant;
    for (size_t c = 0; c < MAX(columns->count, 1); c++) {
        const sl_metric *count = sl_counts_find(
            row->metrics, columns->count ? columns->examples[c]->metric : "instructions");
        if (count && count->note && count->event) /* which the note is about */
            sl_add_sentence(lines, "%s.", count->note);
        else if (count && count->note && all_share_note(rows, count))
            sl_add_sentence(lines, "For all that were counted, %s.", count->note);
        else if (count && count->note)
            sl_add_sentence(lines, "Counts of %s: %s.", variant->label, count->note);
        if (count && count->reason)
            sl_add_sentence(lines, "Absent counts: %s.", count->reason);
    }
    if (row->cell->status == SL_OK && row->cell->reason)
        sl_add_sentence(lines, "%s is %s.", variant->label, row->cell->reason);
    for (guint i = 0; i < variant->notes->len; i++)
        sl_add_sentence(lines, "%s: %s.", variant->label, (const char *)variant->notes->pdata[i]);
}

static bool same_kind(const sl_metric *a, const sl_metric *b) {
    return a->source == b->source &&
           sl_count_kind_of(a->source, a->metric) == sl_count_kind_of(b->source, b->metric);
}

/* Neighbours of one kind and source share their brackets. */
static void name_sources(GPtrArray *lines, const sl_count_columns *columns, const char *unit) {
    g_autoptr(GString) line = g_string_new(NULL);
    for (size_t i = 0; i < columns->count; i++) {
        const sl_metric *count = columns->examples[i];
        const bool last = i + 1 == columns->count;
        g_string_append(line, count->metric);
        if (!last && same_kind(count, columns->examples[i + 1]))
            g_string_append(line, ", ");
        else
            g_string_append_printf(
                line, " (%s, from %s)%s",
                sl_count_kind_name(sl_count_kind_of(count->source, count->metric)), count->source,
                last ? "" : "; ");
    }
    sl_add_sentence(lines, "Counts are per %s: %s.", unit, line->str);
}

static void add_model_error(GPtrArray *lines, const GPtrArray *rows) {
    sl_row_cycles split;
    for (guint i = 0; i < rows->len; i++) {
        if (!sl_split_cycles(rows->pdata[i], &split))
            continue;
        g_autofree char *error = sl_describe_model_error(&split);
        sl_add_sentence(lines, "%s.", error);
    }
}

static void name_what_ifs(GPtrArray *lines, const GPtrArray *rows) {
    for (guint i = 0; i < rows->len; i++) {
        const sl_row *row = rows->pdata[i];
        if (!row->setting.what_if)
            continue;
        g_autofree char *machine = sl_setting_text(&row->setting, SL_VARIES_ALL);
        sl_add_sentence(lines, "The simulated counts beside the times are a what-if: %s.", machine);
    }
}

void sl_print_count_footnotes(const GPtrArray *rows, const sl_count_columns *columns) {
    g_autoptr(GPtrArray) lines = sl_sentences_new();
    if (columns->count > 0)
        name_sources(lines, columns, unit_of_counts(rows->pdata[0]));
    name_what_ifs(lines, rows);
    add_model_error(lines, rows);
    for (guint i = 0; i < rows->len; i++)
        add_footnotes(lines, rows, rows->pdata[i], columns);
    sl_print_lines(lines);
}
