#include "counters/calibration/calibration.h"
#include "counters/core/core_file.h"
#include "testing.h"

#include <math.h>
#include <string.h>

static bool parse(const char *text, sl_core *core, GError **error) {
    g_autoptr(json_t) object = json_loads(text, 0, NULL);
    assert_non_null(object);
    return sl_core_from_json(object, core, error);
}

static sl_core checked_core(void) {
    sl_core core = sl_core_assumed();
    core.width = (sl_parameter){6, SL_PARAMETER_MEASURED};
    core.operations[SL_OP_FLOAT_DIVIDE].slots = (sl_parameter){3, SL_PARAMETER_MEASURED};
    core.check = (sl_model_check){
        .searches = {{"a", false, 100, 102}, {"b", false, 100, 96}, {"c", true, 100, 130}},
        .count = 3};
    return core;
}

TEST(what_is_written_is_read_back) {
    const sl_core written = checked_core();
    g_autoptr(json_t) object = sl_core_to_json(&written);
    sl_core core;
    assert_true(sl_core_from_json(object, &core, NULL));
    g_autoptr(json_t) again = sl_core_to_json(&core);
    assert_true(json_equal(object, again));
    assert_true(core.operations[SL_OP_FLOAT_DIVIDE].slots.value == 3);
    assert_int_equal(core.width.source, SL_PARAMETER_MEASURED);
    const sl_model_error error = sl_model_error_of(&core.check);
    assert_true(fabs(error.median - 0.04) < 1e-9 && fabs(error.scalar_median - 0.03) < 1e-9);
    assert_true(fabs(error.worst - 0.3) < 1e-9 && error.vector_median == error.worst);
}

TEST(every_field_is_a_parameter) {
    assert_int_equal(offsetof(sl_core, check) - offsetof(sl_core, width),
                     sl_parameter_count() * sizeof(sl_parameter) + sizeof(sl_operation_cost));
}

TEST(an_edited_core_loses_its_error) {
    const sl_core written = checked_core();
    g_autoptr(json_t) object = sl_core_to_json(&written);
    json_object_set_new(json_object_get(object, "parameters"), "width", json_integer(2));
    sl_core core;
    assert_true(sl_core_from_json(object, &core, NULL));
    assert_int_equal(core.width.source, SL_PARAMETER_GIVEN);
    assert_int_equal(core.window.source, SL_PARAMETER_ASSUMED);
    assert_int_equal(core.check.count, 0);
    assert_non_null(strstr(core.check.reason, "changed"));
}

TEST(each_fault_is_named) {
    static const char *const cases[][2] = {
        {"[]", "a core is an object"},
        {"{\"width\": 4}", "parameters"},
        {"{\"parameters\": {}, \"colour\": 1}", "colour"},
        {"{\"parameters\": []}", "must be an object"},
        {"{\"parameters\": {\"widht\": 4}}", "no parameter \"widht\""},
        {"{\"parameters\": {\"width\": \"4\"}}", "must be a number"},
        {"{\"parameters\": {\"width\": 0}}", "from 1 to 32, not 0"},
        {"{\"parameters\": {\"width\": 2.5}}", "whole number"},
        {"{\"parameters\": {\"shift_latency\": -1}}", "shift_latency"},
        {"{\"parameters\": {\"width\": {\"value\": 4, \"source\": \"guess\"}}}", "not \"guess\""},
        {"{\"parameters\": {}, \"model_error\": {\"median\": 0}}", "model_error"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        sl_core core;
        if (parse(cases[i][0], &core, &error) || !strstr(error->message, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], error ? error->message : "accepted");
        assert_int_equal(sl_error_status(error), SL_EXIT_BAD_INPUT);
    }
}

static sl_core probed(double width, double nop_width, bool shared) {
    sl_core core = sl_core_assumed();
    core.width.value = width;
    core.nop_width.value = nop_width;
    core.shared = shared;
    return core;
}

TEST(a_shared_core_does_not_replace_a_better_one) {
    const sl_core alone = probed(8, 7.9, false), partly = probed(8, 7.9, true);
    const sl_core halved = probed(5, 7.9, true), seemingly_alone = probed(4, 4.4, false);
    assert_false(sl_core_supersedes(&partly, &alone));
    assert_false(sl_core_supersedes(&halved, &partly));
    assert_true(sl_core_supersedes(&partly, &halved));
    assert_true(sl_core_supersedes(&alone, &partly));
    assert_true(sl_core_supersedes(&halved, &seemingly_alone));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_written_is_read_back),
        cmocka_unit_test(every_field_is_a_parameter),
        cmocka_unit_test(an_edited_core_loses_its_error),
        cmocka_unit_test(each_fault_is_named),
        cmocka_unit_test(a_shared_core_does_not_replace_a_better_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
