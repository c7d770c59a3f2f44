#include "counters/doctor/doctor.h"
#include "counters/machine/stopwatch.h"
#include "counters/probes/searches.h"
#include "testing.h"

#include <math.h>

TEST(a_badly_set_up_machine_gets_a_remedy_for_everything) {
    const sl_ticks ticks = sl_ticks_of("cpu  9 9 9 9 9 9 9 9\ncpu1 50 0 10 30 0 0 0 10 7 7\n", 1);
    assert_true(ticks.all == 100 && ticks.stolen == 10);
    for (int good = 0; good <= 1; good++) {
        const sl_yes_or_no bad = good ? SL_ANSWER_NO : SL_ANSWER_YES;
        const sl_machine_facts machine = {.governor = good ? "performance" : "powersave",
                                          .turbo = bad,
                                          .threads_per_core = good ? 1 : 2,
                                          .is_virtual = bad};
        const double share = good ? 0.005 : 0.2;
        const sl_condition_list found =
            sl_examine_conditions(&machine, (sl_disturbance){share, share, share});
        for (size_t i = 0; i < G_N_ELEMENTS(found.each); i++) {
            assert_int_equal(found.each[i].good, good ? SL_ANSWER_YES : SL_ANSWER_NO);
            assert_int_equal(found.each[i].remedy == NULL, good);
        }
    }
}

TEST(a_probe_may_expect_a_range) {
    sl_probe_result result = {.expected = 100, .expected_most = 200, .tolerance = 0.3};
    for (int measured = 65; measured <= 275; measured += 10) {
        result.measured = measured;
        assert_int_equal(sl_probe_agrees(&result), measured > 70 && measured < 260);
    }
}

TEST(tries_on_a_shared_core_count_only_for_want_of_others) {
    sl_tries tries = {.alone = {10, 900, 11}, .others = {20, 21, 22}, .other_count = 3};
    tries.alone_count = 3;
    assert_true(sl_summarise_tries(&tries).value == 11 && !sl_summarise_tries(&tries).shared);
    tries.alone_count = 2;
    assert_true(sl_summarise_tries(&tries).value == 21 && sl_summarise_tries(&tries).shared);
    assert_true(isnan(sl_summarise_tries(&(sl_tries){0}).value));
}

/* The list goes through the two texts for each algorithm in turn. */
TEST(the_searches_agree_on_their_matches) {
    uint64_t matches[2] = {0};
    for (size_t i = 0; i < sl_probe_search_count(); i++) {
        g_autoptr(sl_probe_search) search = sl_probe_search_new(i);
        const sl_work work = sl_probe_search_work(search);
        work.run(work.context, 0, 1);
        const uint64_t found = work.take_answer(work.context);
        assert_true(i < 2 ? found >= 4 : found == matches[i % 2]);
        matches[i % 2] = found;
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_badly_set_up_machine_gets_a_remedy_for_everything),
        cmocka_unit_test(a_probe_may_expect_a_range),
        cmocka_unit_test(tries_on_a_shared_core_count_only_for_want_of_others),
        cmocka_unit_test(the_searches_agree_on_their_matches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
