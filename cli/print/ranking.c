#include "cli/print/ranking.h"

#include "analysis/results/captions.h"
#include "analysis/results/left_out.h"
#include "cli/print/count_columns.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <math.h>

void sl_print_noise(const sl_ranking *ranking) {
    if (ranking->sharing.message)
        sl_print_line("%s", ranking->sharing.message);
    if (ranking->noise.message)
        sl_print_line("This was %s.", ranking->noise.message);
}

void sl_print_left_out(const sl_run *run) {
    g_autoptr(GPtrArray) sentences = sl_left_out(run);
    sl_print_lines(sentences);
    if (sentences->len > 0)
        putchar('\n');
}

void sl_print_title(const sl_contest *contest) {
    const sl_workload_info *workload = contest->workload;
    const sl_cell *first = ((const sl_row *)contest->rows->pdata[0])->cell;
    g_autofree char *size = sl_format_size(workload->text_bytes);
    g_autofree char *matches = first->status == SL_OK
                                   ? g_strdup_printf(", %" PRIu64 " matches", first->matches)
                                   : g_strdup("");
    const char *environment = sl_caption_environment(&workload->environment);
    sl_print_line(
        "%s, %s: %" PRIu64 " pattern%s of length %" PRIu64 "%s (%s%s, prepare %s, %s%s%s%s)",
        workload->text, size, workload->patterns, workload->patterns == 1 ? "" : "s",
        workload->length, matches, sl_mode_words[workload->mode],
        workload->ignore_case ? ", ignoring case" : "", sl_prepare_words[workload->prepare],
        sl_cache_words[workload->cache], environment ? ", " : "", environment ? environment : "",
        workload->repeated ? "; repeated, so the branch predictor may learn it" : "");
}

static void add_time(sl_table *table, const sl_row *row) {
    const double reach = row->time.high / row->time.value - 1;
    g_autofree char *text = sl_format_ns(row->time.value);
    sl_table_add(table, "%s", text);
    if (isnan(reach))
        sl_table_add(table, "-");
    else
        sl_table_add(table, "%.1f%%", 100 * reach);
    sl_table_add_number(table, row->cell->workload->mode == SL_FIRST ? (double)NAN
                                                                     : sl_row_speed(row).value);
}

static void add_row(sl_table *table, const sl_row *row, bool has_baseline,
                    const sl_count_columns *columns) {
    if (sl_row_timed(row))
        sl_table_add(table, "%zu", row->rank);
    else
        sl_table_add(table, "-");
    sl_table_add(table, "%s", row->variant->label);
    if (!sl_row_timed(row) || row->cell->same_as) {
        g_autofree char *why =
            sl_row_timed(row)
                ? g_strdup_printf("the same code as %s", row->cell->same_as->variant->label)
                : g_strdup_printf("%s: %s", sl_row_status(row),
                                  sl_counts_find(row->metrics, "time_ns")->reason);
        sl_table_end_row(table, why);
        return;
    }
    add_time(table, row);
    if (has_baseline)
        sl_table_add_ratio(table, row->speedup);
    sl_add_counts(table, columns, row, NULL);
}

static size_t skipped_alike(const sl_contest *contest, const sl_row *row) {
    size_t alike = 0;
    for (guint i = 0; row->cell->status == SL_SKIPPED && i < contest->rows->len; i++) {
        const sl_cell *other = ((const sl_row *)contest->rows->pdata[i])->cell;
        alike += other->status == SL_SKIPPED && g_strcmp0(other->reason, row->cell->reason) == 0;
    }
    return alike;
}

/* Many rows that were skipped for one reason share a line. */
static void add_rows(sl_table *table, const sl_contest *contest, bool has_baseline,
                     const sl_count_columns *columns) {
    enum { MOST_LISTED = 8 };
    g_autoptr(GHashTable) folded = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < contest->rows->len; i++) {
        const sl_row *row = contest->rows->pdata[i];
        const size_t alike = skipped_alike(contest, row);
        if (alike <= MOST_LISTED) {
            add_row(table, row, has_baseline, columns);
        } else if (g_hash_table_add(folded, row->cell->reason)) {
            g_autofree char *why = g_strconcat("each skipped: ", row->cell->reason, NULL);
            sl_table_add(table, "-");
            sl_table_add(table, "%zu variants", alike);
            sl_table_end_row(table, why);
        }
    }
}

static void print_contest(const sl_contest *contest, const sl_variant_info *baseline,
                          const sl_count_columns *columns) {
    sl_print_title(contest);
    g_autofree char *align =
        g_strdup_printf("rlrrr%s%.*s", baseline ? "l" : "", (int)columns->count, "rrrr");
    sl_table *table = sl_table_new(align);
    static const char *const headings[] = {"rank", "variant", "time", "±95%", "GB/s"};
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        sl_table_add(table, "%s", headings[i]);
    if (baseline)
        sl_table_add(table, "speed over %s", baseline->label);
    sl_add_count_headings(table, columns);
    add_rows(table, contest, baseline != NULL, columns);
    sl_table_print(table);
    putchar('\n');
}

void sl_print_ranking(const sl_ranking *ranking) {
    sl_print_left_out(ranking->run);
    const sl_count_columns columns = sl_choose_count_columns(ranking->rows);
    for (guint i = 0; i < ranking->contests->len; i++)
        print_contest(ranking->contests->pdata[i], ranking->baseline, &columns);
    if (!isnan(ranking->floor_ns))
        sl_print_line(
            "Times are totals over the patterns, by the clock; an empty search reads %.1f ns.",
            ranking->floor_ns);
    sl_print_count_footnotes(ranking->rows, &columns);
    sl_print_noise(ranking);
}
