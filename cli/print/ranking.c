#include "cli/print/ranking.h"

#include "analysis/results/captions.h"
#include "analysis/results/left_out.h"
#include "analysis/results/sentences.h"
#include "analysis/run/findings.h"
#include "analysis/run/levels.h"
#include "cli/print/count_columns.h"
#include "cli/print/settings.h"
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

static const char *plural(uint64_t count, const char *ending) {
    return count == 1 ? "" : ending;
}

static void describe_replay(GString *title, const sl_workload_info *workload, const sl_cell *cell) {
    const uint64_t calls = workload->recorded.calls;
    g_autofree char *mean = sl_format_size(workload->text_bytes / workload->spans);
    g_string_append_printf(
        title, "%s: %s, %" PRIu64 " call%s; %" PRIu64 " search%s replayed, of %s on average",
        workload->text, sl_caption_call(workload), calls, plural(calls, "s"), workload->spans,
        plural(workload->spans, "es"), mean);
    if (cell)
        g_string_append_printf(title, ", %" PRIu64 " with a match", cell->matches);
    g_string_append(title, " (");
}

static void describe_search(GString *title, const sl_workload_info *workload, const sl_cell *cell) {
    g_autofree char *size = sl_format_size(workload->text_bytes);
    g_string_append_printf(title, "%s, %s", workload->text, size);
    if (workload->lines)
        g_string_append_printf(title, " in %" PRIu64 " line%s", workload->spans,
                               plural(workload->spans, "s"));
    g_string_append_printf(title, ": %" PRIu64 " pattern%s of length %" PRIu64, workload->patterns,
                           plural(workload->patterns, "s"), workload->length);
    if (cell)
        g_string_append_printf(title, ", %" PRIu64 " match%s", cell->matches,
                               plural(cell->matches, "es"));
    g_string_append_printf(title, " (%s; ", sl_caption_call(workload));
}

char *sl_workload_title(const sl_workload_info *workload, const sl_cell *cell) {
    GString *title = g_string_new(NULL);
    (workload->needle ? describe_replay : describe_search)(title, workload, cell);
    const char *environment = sl_caption_environment(&workload->environment);
    g_string_append_printf(
        title, "prepare %s, %s%s%s%s)", sl_prepare_words[workload->prepare],
        sl_cache_words[workload->cache], environment ? ", " : "", environment ? environment : "",
        workload->repeated ? "; repeated, so the branch predictor may learn it" : "");
    return g_string_free(title, FALSE);
}

void sl_print_title(const sl_contest *contest) {
    const sl_cell *first = ((const sl_row *)contest->rows->pdata[0])->cell;
    g_autofree char *title =
        sl_workload_title(contest->workload, first->status == SL_OK ? first : NULL);
    sl_print_line("%s", title);
}

/* Which columns a contest's table has. */
typedef struct {
    bool by_call, has_gbps;
    const sl_row *baseline; /* or NULL */
    sl_reference_level reference;
    const sl_count_columns *counts;
} table_plan;

static void add_time(sl_table *table, const sl_row *row, const table_plan *plan) {
    const sl_workload_info *workload = row->cell->workload;
    const double reach = row->time.high / row->time.value - 1;
    g_autofree char *text = plan->by_call
                                ? sl_format_number(row->time.value / sl_calls_in_pass(workload))
                                : sl_format_ns(row->time.value);
    sl_table_add(table, "%s", text);
    if (isnan(reach))
        sl_table_add(table, "-");
    else
        sl_table_add(table, "%.1f%%", 100 * reach);
    if (plan->has_gbps)
        sl_table_add_number(table, sl_searched_bytes(workload) / row->time.value);
}

static void add_row(sl_table *table, const sl_row *row, const table_plan *plan) {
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
    add_time(table, row, plan);
    if (plan->baseline)
        sl_table_add_ratio(table, row->speedup);
    if (plan->reference.contest)
        sl_table_add_ratio(table, sl_time_over_level(row, plan->reference));
    sl_add_counts(table, plan->counts, row, NULL);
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
static void add_rows(sl_table *table, const sl_contest *contest, const table_plan *plan) {
    enum { MOST_LISTED = 8 };
    g_autoptr(GHashTable) folded = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < contest->rows->len; i++) {
        const sl_row *row = contest->rows->pdata[i];
        const size_t alike = skipped_alike(contest, row);
        if (alike <= MOST_LISTED) {
            add_row(table, row, plan);
        } else if (g_hash_table_add(folded, row->cell->reason)) {
            g_autofree char *why = g_strconcat("each skipped: ", row->cell->reason, NULL);
            sl_table_add(table, "-");
            sl_table_add(table, "%zu variants", alike);
            sl_table_end_row(table, why);
        }
    }
}

static void print_contest(const sl_ranking *ranking, const sl_contest *contest,
                          const sl_count_columns *columns) {
    const table_plan plan = {.by_call = sl_is_timed_by_call(contest->workload),
                             .has_gbps = contest->workload->mode != SL_FIRST,
                             .baseline = contest->baseline,
                             .reference = sl_find_reference_level(ranking->contests, contest),
                             .counts = columns};
    sl_print_title(contest);
    g_autofree char *align =
        g_strdup_printf("rlrr%s%s%s%.*s", plan.has_gbps ? "r" : "", plan.baseline ? "l" : "",
                        plan.reference.contest ? "l" : "", (int)columns->count, "rrrr");
    sl_table *table = sl_table_new(align);
    const char *const headings[] = {"rank", "variant", plan.by_call ? "ns a call" : "time", "±95%"};
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        sl_table_add(table, "%s", headings[i]);
    if (plan.has_gbps)
        sl_table_add(table, "GB/s");
    if (plan.baseline)
        sl_table_add(table, "speed over %s", plan.baseline->variant->label);
    if (plan.reference.contest)
        sl_table_add(table, "time over %s", plan.reference.level);
    sl_add_count_headings(table, columns);
    add_rows(table, contest, &plan);
    sl_table_print(table);
    putchar('\n');
    sl_print_settings(contest);
}

static void explain_times(GPtrArray *sentences, const sl_ranking *ranking) {
    for (guint i = 0; !isnan(ranking->floor_ns) && i < ranking->contests->len; i++) {
        const sl_workload_info *workload =
            ((const sl_contest *)ranking->contests->pdata[i])->workload;
        sl_add_sentence(sentences, "Times are %s, by the clock; an empty search reads %.1f ns.",
                        workload->needle  ? "means over the program's calls"
                        : workload->lines ? "means for one pattern in one line"
                                          : "totals over the patterns",
                        ranking->floor_ns);
    }
}

void sl_print_ranking(const sl_ranking *ranking) {
    sl_print_left_out(ranking->run);
    const sl_count_columns columns = sl_choose_count_columns(ranking->rows);
    for (guint i = 0; i < ranking->contests->len; i++)
        print_contest(ranking, ranking->contests->pdata[i], &columns);
    g_autoptr(GPtrArray) sentences = sl_sentences_new();
    sl_add_replay_findings(sentences, ranking->contests);
    sl_add_workload_cautions(sentences, ranking->contests);
    explain_times(sentences, ranking);
    sl_print_lines(sentences);
    sl_print_count_footnotes(ranking->rows, &columns);
    sl_print_noise(ranking);
}
