/* The chooser, on made-up samples whose best table is known. */
#include "analysis/dispatch/assignment.h"
#include "analysis/dispatch/chooser.h"
#include "analysis/dispatch/table.h"
#include "analysis/export/export.h"
#include "analysis/report/report.h"
#include "made_up.h"
#include "testing.h"

#include <math.h>

#define MIB (1 << 20)

static void assert_table(const GArray *cases, size_t most_variants, const sl_switch_finder *finder,
                         const char *expected) {
    g_autoptr(GArray) slots = sl_choose(cases, (sl_choice_rules){.most_variants = most_variants});
    g_autoptr(json_t) choices = sl_choices_json(slots, finder, NULL);
    g_autoptr(json_t) wanted = parsed(expected);
    if (!json_equal(choices, wanted))
        fail_msg("got %s", json_dumps(choices, 0));
}

static void assert_choices(const GPtrArray *runs, const char *expected) {
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    g_autoptr(GArray) cases =
        runs->len > 1 ? sl_shared_cases(views) : sl_machine_cases(views, "Alpha");
    assert_table(cases, SL_USUAL_EXPORTED, NULL, expected);
}

static void add_pair(sl_run *run, double horspool_ms, double two_way_ms) {
    add_cell(run, "horspool", horspool_ms * 1e6);
    add_cell(run, "two-way", two_way_ms * 1e6);
}

TEST(text_sizes_and_alphabets_get_choices_of_their_own) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload_with(run, "english", MIB, 8, parsed("{'letters': 25}"));
    add_pair(run, 3, 9);
    add_workload_with(run, "english", MIB + 9, 16, parsed("{'letters': 25}"));
    add_pair(run, 3, 9);
    add_workload_with(run, "english", 64, 8, parsed("{'letters': 25}"));
    add_pair(run, 3, 1);
    add_workload_with(run, "dna", MIB, 8, parsed("{'letters': 4}"));
    add_pair(run, 9, 3);
    assert_choices(runs, "[{'mode': 'count', 'max_text': 8192, 'kernel': 'two-way'},"
                         " {'mode': 'count', 'max_letters': 10, 'kernel': 'two-way'},"
                         " {'mode': 'count', 'kernel': 'horspool'}]");
}

TEST(only_sizes_three_times_apart_are_told_apart) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload(run, "english", 1024, 8);
    add_pair(run, 2, 1);
    add_workload(run, "english", 4096, 8);
    add_pair(run, 1.5, 1);
    add_workload(run, "english", 8192, 8);
    add_pair(run, 1, 4);
    assert_choices(runs, "[{'mode': 'count', 'max_text': 2048, 'kernel': 'two-way'},"
                         " {'mode': 'count', 'kernel': 'horspool'}]");
}

TEST(every_match_is_listed_or_found_by_the_call_for_the_first) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload_with(run, "english", MIB, 8, parsed("{'mode': 'all'}"));
    add_pair(run, 1, 2);
    add_workload(run, "english", MIB, 8);
    add_pair(run, 2, 1);
    assert_choices(runs, "[{'mode': 'count', 'kernel': 'two-way'}, {'mode': 'first', 'kernel': "
                         "'horspool'}, {'mode': 'all', 'kernel': 'horspool'}]");
}

TEST(lines_are_short_texts) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload_with(run, "log", MIB, 8, parsed("{'spans': 16384}"));
    add_pair(run, 2, 1);
    g_auto(sl_tuned_files) files = {0};
    assert_true(sl_export_tuned(runs, NULL, &files, NULL));
    assert_holds(files.source,
                 "Count:    two-way\n"); /* ahead of any built-in row for short texts */
    add_workload(run, "english", MIB, 8);
    add_pair(run, 1, 2);
    assert_choices(runs, "[{'mode': 'count', 'max_text': 8192, 'kernel': 'two-way'}, {'mode': "
                         "'count', 'kernel': 'horspool'}]");
}

TEST(a_tie_earns_no_switch_and_a_failure_no_place) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload(run, "english", MIB, 4);
    add_pair(run, 1.015, 1);
    add_cell(run, "quick-search", 1e5);
    add_workload(run, "english", MIB, 16);
    add_pair(run, 1, 2);
    sl_cell_set_status(add_cell(run, "quick-search", 0), SL_WRONG, g_strdup("it lost a match"));
    assert_choices(runs, "[{'mode': 'count', 'kernel': 'horspool'}]");
}

static bool switch_after_five(void *context, const sl_slot *shorter, const sl_slot *longer,
                              uint64_t *low, uint64_t *high, GError **error) {
    (void)context, (void)shorter, (void)longer, (void)error;
    assert_true(*low == 4 && *high == 64);
    *low = 5;
    *high = 6;
    return true;
}

TEST(weights_decide_which_variant_a_small_table_keeps) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    add_workload(run, "english", MIB, 4);
    add_pair(run, 1, 2);
    add_workload(run, "english", MIB, 64);
    add_pair(run, 1.08, 1);
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    g_autoptr(GArray) cases = sl_machine_cases(views, "Alpha");
    assert_table(cases, 2, NULL,
                 "[{'mode': 'count', 'max_length': 16, 'kernel': 'horspool'}, {'mode': 'count', "
                 "'kernel': 'two-way'}]");
    assert_table(cases, 2, &(sl_switch_finder){switch_after_five, NULL},
                 "[{'mode': 'count', 'max_length': 5, 'kernel': 'horspool'}, {'mode': 'count', "
                 "'kernel': 'two-way'}]");
    assert_table(cases, 1, NULL, "[{'mode': 'count', 'kernel': 'horspool'}]");
    g_array_index(cases, sl_case, 1).weight = 50;
    assert_table(cases, 1, NULL, "[{'mode': 'count', 'kernel': 'two-way'}]");
}

/* Each machine's own winner is three times too slow on the other; two-way is 1.2 and 1.5. */
TEST(several_machines_get_the_least_worst_loss) {
    g_autoptr(GPtrArray) runs = no_runs();
    for (int beta = 0; beta < 2; beta++) {
        sl_run *run = add_run(runs, "run", beta ? "Beta" : "Alpha", beta ? "b" : "a");
        const double pace = beta ? 7e6 : 1e6;
        add_workload(run, "english", MIB, 4);
        add_cell(run, "horspool", pace * (beta ? 3 : 1));
        add_cell(run, "quick-search", pace * (beta ? 1 : 3));
        add_cell(run, "two-way", pace * (beta ? 1.5 : 1.2));
        add_cell(run, "smith", pace * (beta ? 1.6 : 1.01)); /* the least on average */
        add_cell(run, "libc", pace * 1.1); /* better still, but not ours to export */
        add_workload(run, "english", MIB, 16);
        add_cell(run, "two-way", pace * 2);
        add_cell(run, beta ? "rare-bytes:isa=avx512" : "rare-bytes:isa=neon", pace);
    }
    assert_choices(runs, "[{'mode': 'count', 'max_length': 8, 'kernel': 'two-way'},"
                         " {'mode': 'count', 'kernel': 'rare-bytes:isa=avx512'},"
                         " {'mode': 'count', 'kernel': 'rare-bytes:isa=neon'}]");

    g_autoptr(GString) text = sl_report_text(runs, SL_REPORT_MARKDOWN, NULL, NULL);
    assert_holds(text->str, "| count | 1 MiB | 4 | two-way | 1.50 (1.48–1.52) | Beta: english |");
    assert_holds(text->str, "| english, 1 MiB | 4 | horspool, tied with smith | quick-search |");
    assert_holds(text->str, "| Alpha | Beta | 1.73 | 3.00 (");

    g_auto(sl_tuned_files) files = {0};
    assert_true(sl_export_tuned(runs, NULL, &files, NULL));
    assert_holds(files.source, "Alpha, Beta");
    assert_holds(files.header, "sl_tuned_memmem");
}

TEST(a_table_holds_one_variant_of_a_kernel) {
    const double costs[] = {0, 0.2, 0.5, 0.1, 0, 0.5, 0.5, 0.5, 0};
    const bool first_two[9] = {[1] = true, [3] = true};
    size_t choices[3];
    sl_assign_slots(&(sl_assignment){3, 3, costs, (double[3]){0}, NULL, 3}, choices);
    assert_memory_equal(choices, ((size_t[]){0, 1, 2}), sizeof choices);
    sl_assign_slots(&(sl_assignment){3, 3, costs, (double[3]){0}, first_two, 3}, choices);
    assert_memory_equal(choices, ((size_t[]){0, 0, 2}), sizeof choices);
}

TEST(a_short_file_loses_the_kernel_that_costs_least_and_says_so) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    const char *const kernels[] = {"horspool", "two-way", "quick-search"};
    const double times[][3] = {{1000, 3000, 3000}, {1500, 1000, 3000}, {3000, 3000, 1000}};
    for (size_t w = 0; w < 3; w++) {
        add_workload(run, "english", MIB, 4 << w);
        for (size_t k = 0; k < 3; k++)
            add_cell(run, kernels[k], times[w][k]);
    }
    sl_export_scope scope;
    assert_true(sl_parse_scope("count", "avx2", &scope, NULL));
    g_auto(sl_tuned_files) files = {0};
    assert_true(sl_export_tuned(runs, &scope, &files, NULL));
    assert_holds(files.cost, "does without two-way. In the race that cost 14% more time, and 50% "
                             "more at length 8.");
    assert_holds(files.source, "Count:    horspool if m <= 11\n *           quick-search\n");
}

TEST(a_tuning_prints_times_in_the_order_of_its_ranks) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "tune", "Alpha", "a");
    add_workload(run, "english", MIB, 8);
    add_cell(run, "horspool", 1000);
    add_cell(run, "two-way", 1200);
    /* The machine gets three times slower after round 2, which is the last of the slower kernel. */
    for (guint c = 0; c < 2; c++) {
        GArray *samples = ((sl_cell *)run->cells->pdata[c])->samples;
        for (guint i = samples->len; i-- > 0;) {
            sl_sample *sample = &g_array_index(samples, sl_sample, i);
            sample->ns *= sample->round > 2 ? 3 : 1;
            if (c == 1 && sample->round > 2)
                g_array_remove_index(samples, i);
        }
    }
    g_autoptr(sl_contest) contest = sl_contest_new(run, run->cells, NULL, NAN);
    const sl_row *first = contest->rows->pdata[0], *second = contest->rows->pdata[1];
    assert_string_equal(first->variant->kernel, "horspool");
    assert_true(fabs(second->time.value / first->time.value - 1.2) < 0.03);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_sizes_and_alphabets_get_choices_of_their_own),
        cmocka_unit_test(only_sizes_three_times_apart_are_told_apart),
        cmocka_unit_test(every_match_is_listed_or_found_by_the_call_for_the_first),
        cmocka_unit_test(lines_are_short_texts),
        cmocka_unit_test(a_tuning_prints_times_in_the_order_of_its_ranks),
        cmocka_unit_test(a_table_holds_one_variant_of_a_kernel),
        cmocka_unit_test(a_short_file_loses_the_kernel_that_costs_least_and_says_so),
        cmocka_unit_test(a_tie_earns_no_switch_and_a_failure_no_place),
        cmocka_unit_test(weights_decide_which_variant_a_small_table_keeps),
        cmocka_unit_test(several_machines_get_the_least_worst_loss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
