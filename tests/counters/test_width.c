#include "counters/machine/width.h"
#include "system/random.h"
#include "testing.h"

#include <math.h>

enum { COUNT = 2000 };

static double between(sl_random *random, double low, double high) {
    return low + (high - low) * (double)sl_random_below(random, 10000) / 10000;
}

/* A peak at `full`, a smear below it, and the odd interrupted reading on either side. */
static sl_core_states states_of(double full, double shared, double known) {
    sl_random random = {1};
    double widths[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        widths[i] = i % 400 == 0                      ? between(&random, 1.2, 9) * full
                    : i % 400 == 1                    ? between(&random, 0.01, 0.2) * full
                    : i % 400 == 2                    ? NAN
                    : between(&random, 0, 1) < shared ? between(&random, 0.45, 0.9) * full
                                                      : between(&random, 0.985, 1.015) * full;
    return sl_find_core_states(widths, COUNT, known);
}

TEST(finds_the_full_width_however_seldom_the_core_is_alone) {
    for (int full = 4; full <= 8; full += 2)
        for (int percent = 15; percent <= 95; percent += 20) {
            const sl_core_states found = states_of(full, percent / 100.0, 0);
            assert_true(found.two_states);
            assert_true(fabs(found.full_width / full - 1) < 0.01);
            assert_true(fabs(found.shared_share - percent / 100.0) < 0.03);
            assert_true(found.threshold > 0.9 * full && found.threshold < 0.985 * full);
        }
}

TEST(interrupts_are_not_a_second_state) {
    assert_false(states_of(6, 0, 0).two_states);
}

TEST(a_known_width_shows_a_core_that_was_never_alone) {
    assert_true(states_of(6, 1, 6).shared_share > 0.99);
}

TEST(too_few_readings_tell_nothing) {
    const sl_core_states found = sl_find_core_states((const double[]){6, 3}, 2, 0);
    assert_true(isnan(found.full_width) && isnan(found.shared_share) && !found.two_states);
    assert_true(isnan(sl_find_core_states(NULL, 0, 0).threshold));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_the_full_width_however_seldom_the_core_is_alone),
        cmocka_unit_test(interrupts_are_not_a_second_state),
        cmocka_unit_test(a_known_width_shows_a_core_that_was_never_alone),
        cmocka_unit_test(too_few_readings_tell_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
