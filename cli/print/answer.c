#include "cli/print/answer.h"

#include "analysis/report/report.h"
#include "analysis/results/captions.h"
#include "analysis/results/notes.h"
#include "cli/print/count_columns.h"
#include "cli/print/ranking.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const sl_workload_info *workload_of(const sl_ranking *ranking, const sl_tuned_case *one) {
    return ranking->run->workloads->pdata[one->workload_id];
}

static bool is_same_series(const sl_workload_info *a, const sl_workload_info *b) {
    return a->needle || (strcmp(a->text, b->text) == 0 && a->text_bytes == b->text_bytes);
}

static bool is_by_call(const sl_workload_info *workload) {
    return sl_is_timed_by_call(workload) || workload->mode == SL_FIRST;
}

static void print_title(const sl_workload_info *workload) {
    g_autofree char *size = sl_format_size(workload->text_bytes);
    const char *environment = sl_caption_environment(&workload->environment);
    g_autofree char *state = environment ? g_strdup_printf(" (%s)", environment) : g_strdup("");
    if (workload->needle)
        sl_print_line("The recorded calls of %s, replayed on the half that was held out%s:",
                      workload->text, state);
    else
        sl_print_line("%s, %s held out%s, %s%s:", workload->text, size,
                      workload->lines ? ", line by line" : "", sl_caption_call(workload), state);
}

static sl_table *start_table(const sl_workload_info *workload, const sl_count_columns *columns) {
    print_title(workload);
    g_autofree char *align =
        g_strdup_printf("%sl%sl%.*s", workload->needle ? "lr" : "r",
                        is_by_call(workload) ? "rr" : "r", (int)columns->count, "rrrr");
    sl_table *table = sl_table_new(align);
    const char *const headings[] = {
        workload->needle ? "call" : "length",         workload->needle ? "calls" : NULL,
        workload->needle ? "tuned.c uses" : "winner", is_by_call(workload) ? "ns a call" : "GB/s",
        is_by_call(workload) ? "libc's" : NULL,       "over libc (95%)"};
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        if (headings[i])
            sl_table_add(table, "%s", headings[i]);
    sl_add_count_headings(table, columns);
    return table;
}

/* True if the counts are those of another form than the winner. */
static bool add_case(sl_table *table, const sl_ranking *ranking, const sl_tuned_case *one,
                     const sl_count_columns *columns) {
    const sl_workload_info *workload = workload_of(ranking, one);
    const sl_row *choice = sl_ranking_row(ranking, one->choice_row);
    const sl_row *counted = sl_ranking_row(ranking, one->counted_row);
    const bool other_form =
        choice && counted && columns->count > 0 && counted->variant->key != choice->variant->key;
    if (workload->needle)
        sl_table_add(table, "%s", sl_caption_call(workload));
    sl_table_add(table, "%" PRIu64, workload->needle ? workload->recorded.calls : workload->length);
    sl_table_add(table, "%s%s", one->choice ? one->choice : "(not tuned)", other_form ? " *" : "");
    sl_table_add_number(table, is_by_call(workload) ? one->call_ns : one->gbps);
    if (is_by_call(workload))
        sl_table_add_number(table, one->libc_call_ns);
    sl_table_add_ratio(table, one->speedup);
    sl_add_counts(table, columns, counted, sl_ranking_row(ranking, one->counted_baseline_row));
    return other_form;
}

static void print_failures(const sl_run *run) {
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_cell *cell = run->cells->pdata[i];
        if (cell->status >= SL_WRONG)
            sl_print_line("%s, length %" PRIu64 ": %s: %s", cell->variant->label,
                          cell->workload->length, sl_status_name(cell->status), cell->reason);
    }
}

static void print_conclusion(const sl_run *run, const sl_tuning_result *answer,
                             const char *folder) {
    g_autoptr(GPtrArray) advice = sl_run_sentences(run, "advice");
    g_autofree char *speedup = sl_format_ratio(answer->speedup);
    g_autofree char *regret = sl_format_ratio(answer->regret);
    print_failures(run);
    sl_print_lines(advice);
    if (answer->caveat)
        sl_print_line("Not all of the data was held out: %s.", answer->caveat);
    sl_print_line("%s", "");
    g_autofree char *subject = sl_tuning_subject(run, answer),
                    *rival = sl_tuning_rival(run, answer);
    if (!answer->timed)
        sl_print_line("With no compiler, tuned.c itself was not timed.");
    if (answer->only_libc)
        sl_print_line("Keep %s: tuned.c only passes the calls on to it.", rival);
    else if (isnan(answer->speedup.value))
        sl_print_line("tuned.c could not be timed against %s on this data.", rival);
    else
        sl_print_line("%s %s as fast as %s, in %s the time of each row's fastest search.", subject,
                      speedup, rival, regret);
    g_autofree char *saving = sl_describe_saving(run, answer);
    if (saving)
        sl_print_line("%s To measure it: skiploop try --tuned %s -- COMMAND", saving, folder);
    sl_print_line("Wrote %s, results.db, tuned.c and tuned.h in %s.", sl_report_file().name,
                  folder);
    if (!isnan(answer->run_ns))
        sl_print_line("The report and results.db name the needles, but hold none of the text; "
                      "tuned.c holds neither.");
}

static GPtrArray *counted_rows(const sl_ranking *ranking, const GArray *cases) {
    GPtrArray *rows = g_ptr_array_new();
    for (guint i = 0; i < 2 * cases->len; i++) {
        const sl_tuned_case *one = &g_array_index(cases, sl_tuned_case, i / 2);
        const sl_row *row =
            sl_ranking_row(ranking, i % 2 ? one->counted_baseline_row : one->counted_row);
        if (row)
            g_ptr_array_add(rows, (void *)row);
    }
    return rows;
}

void sl_print_answer(const sl_ranking *ranking, const char *folder) {
    sl_print_left_out(ranking->run);
    g_auto(sl_tuning_result) answer;
    sl_run_tuning_result(ranking->run, &answer);
    const sl_tuned_case *cases = (const sl_tuned_case *)answer.cases->data;
    g_autoptr(GPtrArray) counted = counted_rows(ranking, answer.cases);
    if (!isnan(answer.run_ns)) /* the needles need the width; the report has their counts */
        g_ptr_array_set_size(counted, 0);
    const sl_count_columns columns = sl_choose_count_columns(counted);
    bool other_forms = false;
    sl_table *table = NULL;
    for (guint i = 0; i < answer.cases->len; i++) {
        const sl_workload_info *workload = workload_of(ranking, &cases[i]);
        table = table ? table : start_table(workload, &columns);
        other_forms |= add_case(table, ranking, &cases[i], &columns);
        if (i + 1 == answer.cases->len ||
            !is_same_series(workload, workload_of(ranking, &cases[i + 1])))
            sl_table_print(g_steal_pointer(&table));
    }
    if (columns.count > 0)
        sl_print_line("Each count is the winner's, then libc's.");
    if (other_forms)
        sl_print_line("* Counted in its default isa=avx2 form: the simulator cannot run AVX-512.");
    sl_print_count_footnotes(counted, &columns);
    sl_print_noise(ranking);
    print_conclusion(ranking->run, &answer, folder);
}
