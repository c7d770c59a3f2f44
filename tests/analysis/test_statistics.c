#include "analysis/dispatch/assignment.h"
#include "analysis/stats/statistics.h"
#include "system/random.h"
#include "testing.h"

#include <glib.h>
#include <math.h>

#define assert_near(actual, expected, slack) assert_true(fabs((actual) - (expected)) <= (slack))

TEST(t_agrees_with_the_tables) {
    assert_near(sl_student_t(0.025, 1), 12.706, 1e-3);
    assert_near(sl_student_t(0.025, 2), 4.303, 1e-3);
    assert_near(sl_student_t(0.025, 5), 2.571, 1e-3);
    assert_near(sl_student_t(0.0005, 5), 6.869, 1e-3);
    assert_near(sl_student_t(0.025, 30), 2.042, 1e-3);
}

TEST(medians) {
    assert_near(sl_median((double[]){9, 1, 4}, 3), 4, 0);
    assert_near(sl_median((double[]){9, 1, 4, 2}, 4), 3, 0);
    assert_near(sl_weighted_median((double[]){1, 2, 9}, (double[]){1, 1, 1000}, 3), 9, 0.02);
    assert_true(isnan(sl_median(NULL, 0)));
}

TEST(too_little_data_gives_no_interval) {
    const sl_estimate one = sl_mean((double[]){3}, 1, 1);
    assert_true(one.value == 3 && isnan(one.low) && isnan(one.high));
    assert_true(isnan(sl_mean(NULL, 0, 1).value));
    assert_true(isnan(sl_mean_difference((double[]){1, 2}, 2, (double[]){1}, 1, 1).low));
}

static double normal(sl_random *random) {
    double sum = -6;
    for (int i = 0; i < 12; i++)
        sum += (double)sl_random_below(random, 1000001) / 1e6;
    return sum;
}

/* The share of trials in which any of `comparisons` intervals misses the true mean. */
static double miss_rate(size_t comparisons, bool welch) {
    enum { TRIALS = 4000, ROUNDS = 6 };
    sl_random random = {1};
    size_t misses = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        bool missed = false;
        for (size_t c = 0; c < comparisons; c++) {
            double values[2 * ROUNDS];
            for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
                values[i] = normal(&random) * (i < ROUNDS ? 3 : 1);
            const sl_estimate mean =
                welch ? sl_mean_difference(values, ROUNDS, values + ROUNDS, ROUNDS, comparisons)
                      : sl_mean(values, ROUNDS, comparisons);
            missed |= mean.low > 0 || mean.high < 0;
        }
        misses += missed;
    }
    return (double)misses / (double)TRIALS;
}

TEST(intervals_miss_one_time_in_twenty) {
    assert_near(miss_rate(1, false), 0.05, 0.012);
    assert_near(miss_rate(20, false), 0.05, 0.012);
    assert_near(miss_rate(1, true), 0.05, 0.012);
}

/* Three lengths and three variants; the choices come back as digits. */
static void assert_dispatch(const double costs[9], size_t most, double price,
                            const char *expected) {
    size_t choices[3];
    sl_assign_slots(&(sl_assignment){3, 3, costs, (double[]){0, price, price}, NULL, most},
                    choices);
    char digits[4] = {0};
    for (size_t i = 0; i < 3; i++)
        digits[i] = "012-"[MIN(choices[i], 3)];
    assert_string_equal(digits, expected);
}

TEST(dispatch_takes_each_winner_but_prefers_the_simple) {
    const double clear[] = {0, .1, .3, .1, 0, .05, .3, .2, 0};
    assert_dispatch(clear, 3, .001, "012");
    assert_dispatch(clear, 3, .5, "111");
    assert_dispatch(clear, 2, .001, "022");
    assert_dispatch((double[]){0, .1, .1, .001, 0, .1, 0, .1, .1}, 3, .001, "000");
    assert_dispatch((double[9]){0}, 3, .001, "000");
    assert_dispatch((double[]){INFINITY, INFINITY, INFINITY, INFINITY, .1, 0, 0, .1, 0}, 3, .001,
                    "-22");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(t_agrees_with_the_tables),
        cmocka_unit_test(medians),
        cmocka_unit_test(too_little_data_gives_no_interval),
        cmocka_unit_test(intervals_miss_one_time_in_twenty),
        cmocka_unit_test(dispatch_takes_each_winner_but_prefers_the_simple),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
