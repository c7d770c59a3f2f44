/* Times, ranks and comparisons, from made-up samples. */
#include "analysis/compare/compare.h"
#include "analysis/results/ranking.h"
#include "analysis/stats/timing.h"
#include "made_up.h"
#include "system/random.h"
#include "testing.h"

#include <math.h>

enum { ROUNDS = 8 };

#define assert_within(actual, expected, share)                                                     \
    assert_true(fabs((actual) / (expected) - 1) <= (share))

static sl_run *new_run(double gauge, int seed) {
    sl_run *run = sl_run_new();
    run->machine = json_pack("{ss}", "cpu", "made up");
    sl_run_add_workload(
        run, made_up_workload("text", 64, 4, json_pack("{si si}", "rotation", 2, "seed", seed)));
    for (uint32_t id = 0; id < ROUNDS; id++)
        g_array_append_val(run->rounds, ((sl_round){id, 0, gauge, gauge, 1, NAN}));
    return run;
}

/* A set takes `ns`, give or take 1%, and `swing` more in every other round. */
static sl_cell *add_timed(sl_run *run, const char *name, const char *hash, double ns,
                          double swing) {
    sl_cell *cell = sl_run_add_cell(
        run, 0, made_up_variant(name, json_pack("{s{ss}}", "build", "code_hash", hash)));
    cell->status = SL_OK;
    cell->parts = 4;
    cell->iterations = 3;
    sl_random random = {g_str_hash(name) ^ g_str_hash(hash)};
    static const double shares[] = {0.91, 0.03, 0.03, 0.03};
    for (uint32_t round = 0; round < ROUNDS; round++) {
        for (uint32_t step = 0; step < SL_ROUND_STEPS; step++) {
            const double jitter = 0.99 + (double)sl_random_below(&random, 201) / 10000;
            const sl_sample sample = {round,
                                      step,
                                      (uint8_t)step,
                                      (uint8_t)((step + step / 4 + round) % 4),
                                      2 * 3 * ns * shares[step % 4] * jitter *
                                          (1 + swing * (round % 2)),
                                      .lost_ns = 0};
            g_array_append_val(cell->samples, sample);
        }
    }
    return cell;
}

static sl_sample *sample_at(const sl_cell *cell, size_t index) {
    return &g_array_index(cell->samples, sl_sample, index);
}

TEST(a_time_is_the_total_even_if_one_pattern_takes_most_of_it) {
    g_autoptr(sl_run) run = new_run(1, 1);
    const sl_estimate time = sl_cell_time(add_timed(run, "a", "a", 1000, 0));
    assert_within(time.value, 1000, 0.003);
    assert_true(time.low < time.value && time.value < time.high && time.high < 1010);
}

TEST(time_that_another_process_took_does_not_count) {
    g_autoptr(sl_run) run = new_run(1, 1);
    const sl_cell *cell = add_timed(run, "a", "a", 1000, 0);
    for (size_t i = 0; i < cell->samples->len; i++)
        sample_at(cell, i)->ns += sample_at(cell, i)->lost_ns = 4e6;
    assert_within(sl_cell_time(cell).value, 1000, 0.003);
    g_autoptr(sl_ranking) ranking = sl_ranking_new(run, NULL);
    assert_holds(ranking->noise.message, "another process interrupted 100%");
}

TEST(a_stray_sample_is_outvoted_but_a_slow_offset_is_not) {
    g_autoptr(sl_run) run = new_run(1, 1);
    const sl_cell *stray = add_timed(run, "a", "a", 1000, 0);
    sample_at(stray, 17)->ns *= 50;
    assert_within(sl_cell_time(stray).value, 1000, 0.01);
    const sl_cell *lopsided = add_timed(run, "b", "b", 1000, 0);
    for (size_t i = 0; i < lopsided->samples->len; i++)
        sample_at(lopsided, i)->ns *= sample_at(lopsided, i)->offset == 2 ? 2 : 1;
    assert_within(sl_cell_time(lopsided).value, 1000 * pow(2, 0.25), 0.01);
}

TEST(ties_share_a_rank_and_drift_cancels) {
    g_autoptr(sl_run) run = new_run(1, 1);
    add_timed(run, "libc", "l", 1050, 0.5);
    add_timed(run, "near", "n", 1015, 0.5);
    add_timed(run, "best", "b", 1000, 0.5);
    add_timed(run, "wrong", "w", 1, 0)->status = SL_WRONG;
    g_autoptr(sl_ranking) ranking = sl_ranking_new(run, NULL);
    g_autoptr(json_t) results = sl_ranking_json(ranking);
    const json_t *rows = json_object_get(results, "rows");
    g_autoptr(json_t) found = json_array();
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_array_append(found, json_object_get(json_array_get(rows, i), "label"));
        json_array_append(found, json_object_get(json_array_get(rows, i), "rank"));
    }
    g_autofree char *text = json_dumps(found, JSON_COMPACT);
    assert_string_equal(text, "[\"best\",1,\"near\",1,\"libc\",3,\"wrong\",null]");
    const json_t *speedup = json_object_get(json_array_get(rows, 0), "speedup");
    assert_within(sl_json_number_at(speedup, "low"), 1.05, 0.01);
    assert_within(sl_json_number_at(speedup, "high"), 1.05, 0.01);
}

TEST(one_round_tells_only_a_wide_gap) {
    g_autoptr(sl_run) run = new_run(1, 1);
    const double times[] = {1000, 1400, 15000};
    for (size_t i = 0; i < G_N_ELEMENTS(times); i++)
        g_array_set_size(add_timed(run, "a", "a", times[i], 0)->samples, SL_ROUND_STEPS);
    g_autoptr(sl_ranking) ranking = sl_ranking_new(run, NULL);
    g_autoptr(json_t) results = sl_ranking_json(ranking);
    const json_t *rows = json_object_get(results, "rows");
    assert_true(sl_json_number_at(json_array_get(rows, 1), "rank") == 1);
    assert_true(sl_json_number_at(json_array_get(rows, 2), "rank") == 3);
}

/* The core is shared in every other sample, and all through every third round. */
static void add_shared(sl_run *run, const char *label, double alone_ns, double shared_ns) {
    const sl_cell *cell = add_cell(run, label, alone_ns);
    set_widths(cell, 6, 3);
    for (size_t i = 0; i < cell->samples->len; i++) {
        sl_sample *sample = sample_at(cell, i);
        sample->width = sample->round % 3 == 0 ? 3 : sample->width;
        sample->ns *= sample->width < 6 ? shared_ns / alone_ns : 1;
    }
}

TEST(samples_are_filed_by_the_state_of_the_core) {
    for (int flips = 0; flips < 2; flips++) {
        g_autoptr(GPtrArray) runs = no_runs();
        sl_run *run = add_run(runs, "run", "Alpha", "a");
        add_workload(run, "english", 1024, 8);
        add_shared(run, "wide", 1000, flips ? 1900 : 1400);
        add_shared(run, "narrow", 1200, 1600);
        g_autoptr(sl_ranking) ranking = sl_ranking_new(run, NULL);
        const GArray *metrics = sl_ranking_row(ranking, 1)->metrics;
        assert_within(sl_counts_value(metrics, "time_alone_ns"), 1200, 0.005);
        assert_within(sl_counts_value(metrics, "time_shared_ns"), 1600, 0.005);
        assert_holds(ranking->sharing.message, "In 67% of the samples");
        assert_holds(ranking->sharing.message,
                     flips ? "wide wins on a core to itself and narrow on a shared one"
                           : "No winner depends");
        assert_true(ranking->noise.spread > 0.05);
        assert_null(ranking->noise.message);
    }
}

TEST(a_core_that_was_never_alone_has_no_time_alone) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    json_object_set_new(run->notes, "full_width", json_real(6));
    add_workload(run, "english", 1024, 8);
    set_widths(add_cell(run, "a", 1000), 3, 3);
    g_autoptr(sl_ranking) ranking = sl_ranking_new(run, NULL);
    assert_holds(sl_counts_find(sl_ranking_row(ranking, 0)->metrics, "time_alone_ns")->reason,
                 "shared in all");
}

static json_t *compare_runs(sl_run *old, sl_run *new, GError **error) {
    g_autoptr(GPtrArray) before = g_ptr_array_new();
    g_autoptr(GPtrArray) after = g_ptr_array_new();
    g_ptr_array_add(before, old);
    g_ptr_array_add(after, new);
    g_autoptr(sl_comparison) comparison = sl_compare(before, after, NULL, 0.05, error);
    return comparison ? sl_comparison_json(comparison) : NULL;
}

/* Against a run in which the kernel took 1,000 ns. */
static json_t *compare_with(const char *hash, double ns, double gauge, int seed, GError **error) {
    g_autoptr(sl_run) old = new_run(1, 1);
    g_autoptr(sl_run) new = new_run(gauge, seed);
    add_timed(old, "a", "old", 1000, 0);
    add_timed(new, "a", hash, ns, 0);
    return compare_runs(old, new, error);
}

static void assert_verdict(const char *hash, double ns, double gauge, const char *verdict,
                           int regressions) {
    g_autoptr(json_t) comparison = compare_with(hash, ns, gauge, 1, NULL);
    const json_t *change = json_array_get(json_object_get(comparison, "changes"), 0);
    assert_string_equal(sl_json_string_at(change, "verdict"), verdict);
    assert_int_equal(json_integer_value(json_object_get(comparison, "regressions")), regressions);
    assert_int_equal(json_is_true(json_object_get(comparison, "machine_changed")), gauge != 1);
}

TEST(compare_flags_only_what_the_machine_cannot_explain) {
    assert_verdict("new", 1010, 1, "same", 0);
    assert_verdict("new", 1040, 1, "slower", 0);
    assert_verdict("new", 1100, 1, "slower", 1);
    assert_verdict("new", 900, 1, "faster", 0);
    assert_verdict("new", 1300, 1.3, "machine", 0);
    assert_verdict("new", 2000, 1.3, "slower", 1);
    assert_verdict("old", 1100, 1, "machine", 0);
}

TEST(compare_asks_more_of_a_machine_that_wanders) {
    g_autoptr(sl_run) old = new_run(1, 1);
    g_autoptr(sl_run) new = new_run(1, 1);
    add_timed(old, "a", "old", 1000, 0.1);
    add_timed(new, "a", "new", 1090, 0.1);
    g_autoptr(json_t) comparison = compare_runs(old, new, NULL);
    const json_t *change = json_array_get(json_object_get(comparison, "changes"), 0);
    assert_string_equal(sl_json_string_at(change, "verdict"), "machine");
}

/* In every other round, a neighbour on the core slows the loop and the kernel alike. */
TEST(compare_allows_for_each_rounds_own_calibration) {
    for (int ns = 1000; ns <= 1600; ns += 600) {
        g_autoptr(sl_run) old = new_run(1, 1);
        g_autoptr(sl_run) new = new_run(1, 1);
        for (guint round = 1; round < ROUNDS; round += 2) {
            g_array_index(old->rounds, sl_round, round).throughput_ns = 1.3;
            g_array_index(new->rounds, sl_round, round).throughput_ns = 2;
        }
        add_timed(old, "a", "old", 1000, 0.3);
        add_timed(new, "a", "new", ns, 1);
        g_autoptr(json_t) comparison = compare_runs(old, new, NULL);
        const json_t *change = json_array_get(json_object_get(comparison, "changes"), 0);
        assert_string_equal(sl_json_string_at(change, "verdict"), ns == 1000 ? "same" : "slower");
    }
}

TEST(compare_refuses_unlike_workloads) {
    g_autoptr(GError) error = NULL;
    assert_null(compare_with("new", 1000, 1, 2, &error));
    assert_true(g_str_has_suffix(error->message, "seed was 1 and is 2"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_time_is_the_total_even_if_one_pattern_takes_most_of_it),
        cmocka_unit_test(time_that_another_process_took_does_not_count),
        cmocka_unit_test(a_stray_sample_is_outvoted_but_a_slow_offset_is_not),
        cmocka_unit_test(ties_share_a_rank_and_drift_cancels),
        cmocka_unit_test(one_round_tells_only_a_wide_gap),
        cmocka_unit_test(compare_flags_only_what_the_machine_cannot_explain),
        cmocka_unit_test(compare_asks_more_of_a_machine_that_wanders),
        cmocka_unit_test(compare_allows_for_each_rounds_own_calibration),
        cmocka_unit_test(samples_are_filed_by_the_state_of_the_core),
        cmocka_unit_test(a_core_that_was_never_alone_has_no_time_alone),
        cmocka_unit_test(compare_refuses_unlike_workloads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
