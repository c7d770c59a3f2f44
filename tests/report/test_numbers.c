/* What reports conclude, from times whose right answers are known. */
#include "analysis/export/export.h"
#include "analysis/report/machines_summary.h"
#include "analysis/report/report.h"
#include "analysis/views/overall.h"
#include "made_up.h"
#include "system/random.h"
#include "testing.h"

#include <math.h>

#define MIB (1 << 20)

#define assert_near(actual, expected) assert_true(fabs((actual) / (expected) - 1) < 1e-9)
static const sl_standing *standing_of(const GArray *standings, guint place, const char *label) {
    const sl_standing *standing = &g_array_index(standings, sl_standing, place);
    assert_string_equal(standing->row->variant->label, label);
    return standing;
}

static GString *markdown_of(const GPtrArray *runs, const char *baseline) {
    GString *text = sl_report_text(runs, SL_REPORT_MARKDOWN, baseline, NULL);
    assert_non_null(text);
    return text;
}

static void add_two_lengths(GPtrArray *runs) {
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload(run, "english", MIB, 4);
    add_cell(run, "libc", 8e6);
    add_cell(run, "horspool", 4e6);
    add_cell(run, "quick-search", 1.01e6);
    add_cell(run, "long-only", 0);
    add_workload(run, "english", MIB, 16);
    add_cell(run, "libc", 8e6);
    add_cell(run, "horspool", 1e6);
    add_cell(run, "quick-search", 4e6);
    add_cell(run, "long-only", 1e5);
}

TEST(overall_rank_is_a_geometric_mean_with_ties) {
    g_autoptr(GPtrArray) runs = no_runs();
    add_two_lengths(runs);
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    size_t workloads = 0;
    g_autoptr(GArray) standings = sl_overall(views->pdata[0], &workloads);
    assert_int_equal(workloads, 2);
    const sl_standing *first = standing_of(standings, 1, "horspool");
    assert_near(first->speedup.value, 4);
    /* In each of six sweeps, both workloads' logarithms are off by ±2 log 1.005; t(5) is 2.571. */
    const double error = 2 * log(1.005) / sqrt(5);
    assert_true(fabs(log(first->speedup.high / 4) / (2.571 * error) - 1) < 1e-3);
    assert_int_equal(first->rank, 1);
    assert_int_equal(standing_of(standings, 2, "quick-search")->rank, 1);
    assert_int_equal(standing_of(standings, 3, "libc")->rank, 3);
    /* The best mean, but only by sitting out the hard case. */
    assert_int_equal(standing_of(standings, 0, "long-only")->rank, 0);

    g_autoptr(GString) text = markdown_of(runs, NULL);
    assert_holds(text->str,
                 "## horspool ties with 1 other for the fastest of those that ran every");
    assert_holds(text->str, "| english, 1 MiB | 16 | long-only | 105 GB/s (104–105) | 80.0 (");
}

TEST(no_rank_comes_of_being_alone_or_of_one_round) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    for (int length = 4; length <= 8; length *= 2) {
        add_workload(run, "english", MIB, length);
        add_cell(run, "libc", 8e6);
        add_cell(run, "long-only", length == 8 ? 1e6 : 0);
    }
    g_autoptr(GString) text = markdown_of(runs, NULL);
    assert_holds(text->str, "## long-only leads, on 1 of the 2 workloads");
    assert_holds(text->str, "| – | libc |");

    for (guint i = 0; i < run->cells->len; i++) {
        GArray *samples = ((sl_cell *)run->cells->pdata[i])->samples;
        g_array_set_size(samples, MIN(samples->len, SL_ROUND_STEPS));
    }
    g_autoptr(GString) brief = markdown_of(runs, NULL);
    assert_holds(brief->str, "one round proves nothing");
    assert_holds(brief->str, "(no interval) | 1 | 2 of 2 |");
}

TEST(baseline_can_be_changed_or_absent) {
    g_autoptr(GPtrArray) runs = no_runs();
    add_two_lengths(runs);
    g_autoptr(GString) text = markdown_of(runs, "horspool");
    assert_holds(text->str, "| 3 | libc | 0.250 (");
    g_autoptr(GError) error = NULL;
    assert_null(sl_report_text(runs, SL_REPORT_HTML, "nobody", &error));
    assert_holds(error->message, "'nobody'");

    g_ptr_array_set_size(runs, 0);
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    run->finished = false;
    add_workload_with(run, "english", MIB, 4, json_pack("{ss}", "mode", "first"));
    add_cell(run, "slow", 3000);
    add_cell(run, "fast", 1500);
    g_autoptr(GString) alone = markdown_of(runs, NULL);
    assert_holds(alone->str, "## fast is the fastest overall");
    assert_holds(alone->str, "No baseline was timed");
    assert_holds(alone->str, "is unfinished");
    assert_holds(alone->str, "| fast | 150 ns a pattern (149–151) | – |");
    assert_null(strstr(alone->str, "GB/s"));
}

TEST(failures_and_caveats_are_visible) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload_with(run, "english", 64, 4,
                      parsed("{'repeated': true, 'note': 'a sample of the file'}"));
    add_cell_with(run, "mine", 100, parsed("{'origin': 'own', 'notes': ['writes a sentinel']}"));
    sl_cell_set_status(add_cell(run, "broken", 0), SL_WRONG, g_strdup("it lost a match"));
    g_autoptr(GString) text = markdown_of(runs, NULL);
    g_autoptr(GString) tex = sl_export_tex(runs);
    assert_holds(text->str, "| mine†‡ |");
    assert_holds(text->str, "broken failed (wrong) on english, 64 B at length 4: it lost a match");
    assert_holds(tex->str, "\\texttt{broken} & wrong");
    static const char *const caveats[] = {"mine: writes a sentinel", "mine: outside code",
                                          "a sample of the file", "searches repeat"};
    for (size_t i = 0; i < G_N_ELEMENTS(caveats); i++) {
        assert_holds(text->str, caveats[i]);
        assert_holds(tex->str, caveats[i]);
    }
}

static void add_race(GPtrArray *runs, const char *cpu, const char *id, int length) {
    sl_run *run = add_run(runs, "run", cpu, id);
    add_workload(run, "english", MIB, length);
    add_cell(run, "libc", 1e6);
}

TEST(shards_join_but_rivals_never_cross_runs) {
    g_autoptr(GPtrArray) runs = no_runs();
    add_race(runs, "Alpha", "node-1", 8);
    add_race(runs, "Alpha", "node-2", 4);
    add_race(runs, "Alpha", "node-1", 8);
    add_race(runs, "Beta", "node-3", 16);
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    assert_int_equal(views->len, 3);
    const sl_view *joined = views->pdata[0];
    assert_int_equal(joined->contests->len, 2);
    assert_int_equal(((const sl_contest *)joined->contests->pdata[0])->workload->length, 4);
    assert_null(sl_summarise_machines(views));

    /* compare.py would pool what shares a name. */
    g_autoptr(json_t) gbench = sl_export_gbench(runs);
    const json_t *benchmarks = json_object_get(gbench, "benchmarks");
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < json_array_size(benchmarks); i++)
        g_hash_table_add(names, (void *)sl_json_string_at(json_array_get(benchmarks, i), "name"));
    assert_int_equal(g_hash_table_size(names), 4);
    assert_int_equal(json_array_size(benchmarks), 4 * MADE_UP_ROUNDS);
    assert_near(sl_json_number_at(json_array_get(benchmarks, 1), "real_time"), 1.005e6);

    g_autoptr(json_t) export = sl_export_json(runs);
    const json_t *row = json_array_get(json_object_get(export, "rows"), 1);
    assert_string_equal(sl_json_string_at(row, "machine"), "node-2");
    assert_string_equal(sl_json_string_at(row, "run"), "run-1");
    assert_string_equal(sl_json_string_at(json_object_get(export, "machine"), "id"), "node-3");
}

TEST(studies_share_a_page_unless_they_judge_the_same_claim) {
    g_autoptr(GPtrArray) runs = no_runs();
    static const char *const claims[] = {"one", "two", "one"};
    for (size_t i = 0; i < G_N_ELEMENTS(claims); i++) {
        sl_run *run = add_run(runs, "study", "Alpha", "a");
        json_object_set_new(run->notes, "claims",
                            json_pack("[{ss ss}]", "id", claims[i], "verdict", "holds"));
        add_workload(run, "english", MIB, 4);
        add_cell(run, "horspool", 1e6);
    }
    g_autoptr(GString) text = markdown_of(runs, NULL);
    assert_holds(text->str, "What 2 studies found");
    assert_holds(text->str, "the study's claim is true");
}

TEST(tunings_are_judged_by_their_screens_where_races_differ) {
    g_autoptr(GPtrArray) runs = no_runs();
    for (int beta = 0; beta < 2; beta++) {
        sl_run *run = add_run(runs, "tune", beta ? "Beta" : "Alpha", beta ? "b" : "a");
        add_workload_with(run, "english", 4096, 4, json_pack("{ss}", "purpose", "screen"));
        add_cell(run, "horspool", beta ? 3e3 : 1e3);
        add_cell(run, "quick-search", beta ? 1e3 : 2e3);
        add_workload_with(run, "english", MIB, 4, json_pack("{ss}", "purpose", "race"));
        add_cell(run, beta ? "quick-search" : "horspool", 1e6);
    }
    g_autoptr(GString) text = markdown_of(runs, NULL);
    assert_holds(text->str, "| quick-search | 2.00 (1.98–2.02) | Alpha: english, screen |");
    assert_holds(text->str, "in the brief screen");
    assert_holds(text->str, "| 2 | horspool | – | 3.00 (");
}

TEST(a_tuning_comes_back_as_it_was_written) {
    g_autoptr(GPtrArray) runs = no_runs();
    add_race(runs, "Alpha", "a", 8);
    g_auto(sl_tuned_files) files = {0};
    assert_false(sl_export_tuned(runs, NULL, &files, NULL));
    json_object_update_new(add_run(runs, "tune", "Alpha", "a")->notes,
                           parsed("{'tuned.c': 'source', 'tuned.h': 'header'}"));
    add_run(runs, "tune", "Alpha", "a")->finished = false;
    assert_true(sl_export_tuned(runs, NULL, &files, NULL));
    assert_string_equal(files.source, "source");
    assert_string_equal(files.header, "header");
}

TEST(tex_bolds_the_best_and_its_ties) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload(run, "english", 1000, 4);
    add_cell(run, "a", 1000);
    add_cell(run, "b", 1010);
    add_cell(run, "c", 2000);
    add_workload(run, "english", 1000, 8);
    add_cell(run, "a", 0);
    add_cell(run, "c", 4000);
    g_autoptr(GString) tex = sl_export_tex(runs);
    assert_holds(tex->str, "\\texttt{a} & \\textbf{10.0} & -- \\\\\n"
                           "\\texttt{b} & \\textbf{9.90} & -- \\\\\n"
                           "\\texttt{c} & 5.00 & \\textbf{2.50} \\\\\n");
}

static size_t occurrences(const char *text, const char *part) {
    g_auto(GStrv) pieces = g_strsplit(text, part, -1);
    return g_strv_length(pieces) - 1;
}

/* Nine variants, each 0.7% behind the last, and so noisy that ties hang on how many are compared.
 * A tenth, of another kernel, is far behind. */
TEST(every_form_of_report_names_the_same_ties) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload(run, "english", MIB, 8);
    sl_random random = {3};
    for (int i = 0; i < 9; i++) {
        g_autofree char *label = g_strdup_printf("tuned-bm:unroll=%d", i + 1);
        const GArray *samples = add_cell(run, label, 1e6 * pow(1.007, i))->samples;
        for (guint first = 0; first < samples->len; first += SL_ROUND_STEPS) {
            const double luck = 1 + (double)sl_random_below(&random, 50) / 1000;
            for (guint s = first; s < first + SL_ROUND_STEPS; s++)
                g_array_index(samples, sl_sample, s).ns *= luck;
        }
    }
    add_cell(run, "libc", 5e6);

    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    const sl_view *view = views->pdata[0];
    const GPtrArray *rows = ((const sl_contest *)view->contests->pdata[0])->rows;
    size_t workloads = 0;
    g_autoptr(GArray) standings = sl_overall(view, &workloads);
    g_autoptr(GString) markdown = markdown_of(runs, NULL);
    g_autoptr(GString) page = sl_report_text(runs, SL_REPORT_HTML, NULL, NULL);
    g_autoptr(json_t) data =
        json_loads(strstr(page->str, "{\"views\""), JSON_DISABLE_EOF_CHECK, NULL);
    json_t *page_rows = NULL;
    assert_int_equal(json_unpack(data, "{s[{s[{so}]}]}", "views", "contests", "rows", &page_rows),
                     0);
    size_t tied = 0;
    for (guint i = 0; i < rows->len - 1; i++) {
        const sl_row *row = rows->pdata[i];
        tied += row->rank == 1;
        assert_int_equal(standing_of(standings, i, row->variant->label)->rank, row->rank);
        g_autofree char *line = g_strdup_printf("| %zu | %s |", row->rank, row->variant->label);
        assert_holds(markdown->str, line);
        const json_t *in_heat_map = json_object_get(json_array_get(page_rows, i), "best_of_kernel");
        assert_int_equal(json_is_true(in_heat_map), row->rank == 1);
    }
    assert_in_range(tied, 3, 8);
    g_autofree char *headline = g_strdup_printf(" ties with %zu others for the fastest", tied - 1);
    g_autofree char *winner = g_strdup_printf(", tied with %zu others |", tied - 1);
    assert_holds(markdown->str, headline);
    assert_holds(markdown->str, winner);
    g_autoptr(GString) tex = sl_export_tex(runs);
    g_autoptr(GString) csv = sl_export_csv(runs);
    assert_int_equal(occurrences(tex->str, "\\textbf"), tied);
    assert_int_equal(occurrences(csv->str, ",96,6,1,"), tied); /* samples, rounds, rank */
}

TEST(figures_have_three_digits) {
    static const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},        {9.996, "10.0"},      {0.012345, "0.0123"},
                 {-1.5, "-1.50"}, {123456.7, "123457"}, {2e-7, "2.00e-07"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = sl_format_figure(cases[i].value);
        assert_string_equal(text, cases[i].text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(overall_rank_is_a_geometric_mean_with_ties),
        cmocka_unit_test(no_rank_comes_of_being_alone_or_of_one_round),
        cmocka_unit_test(baseline_can_be_changed_or_absent),
        cmocka_unit_test(failures_and_caveats_are_visible),
        cmocka_unit_test(shards_join_but_rivals_never_cross_runs),
        cmocka_unit_test(studies_share_a_page_unless_they_judge_the_same_claim),
        cmocka_unit_test(every_form_of_report_names_the_same_ties),
        cmocka_unit_test(tunings_are_judged_by_their_screens_where_races_differ),
        cmocka_unit_test(a_tuning_comes_back_as_it_was_written),
        cmocka_unit_test(tex_bolds_the_best_and_its_ties),
        cmocka_unit_test(figures_have_three_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
