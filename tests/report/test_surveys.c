/* Surveys side by side, and the reference surveys. */
#include "analysis/report/report.h"
#include "analysis/survey/others.h"
#include "made_up_survey.h"
#include "system/disk/files.h"
#include "system/disk/paths.h"
#include "testing.h"

TEST(machines_get_the_build_whose_worst_loss_is_least) {
    g_autoptr(GPtrArray) runs = no_runs();
    add_two_surveys(runs);
    g_autoptr(GString) text = sl_report_text(runs, SL_REPORT_MARKDOWN, NULL, NULL);
    assert_true(g_str_has_prefix(text->str,
                                 "## For both machines, build made-up with unroll 2, gcc -O2\n"));
    assert_holds(text->str, "it takes 5% more time than that machine's own best build");
    assert_holds(text->str, "| Beta | measured | unroll 3, gcc -O2 |");
    assert_holds(text->str, "## On Alpha, made-up is fastest without unrolling\n");
}

TEST(one_machine_surveyed_twice_is_not_two) {
    g_autoptr(GPtrArray) runs = no_runs();
    add_survey(runs, "Alpha", 1, (const double[]){1, 1.04, 1.3});
    add_survey(runs, "Alpha", 1, (const double[]){1, 1.05, 1.3});
    g_autoptr(GString) text = sl_report_text(runs, SL_REPORT_MARKDOWN, NULL, NULL);
    assert_true(g_str_has_prefix(text->str, "## On Alpha, "));
}

TEST(a_survey_is_read_back_whole_or_refused) {
    g_autoptr(GPtrArray) runs = no_runs();
    add_two_surveys(runs);
    json_t *note = json_object_get(((const sl_run *)runs->pdata[0])->notes, "survey");
    g_autoptr(sl_survey) survey = sl_survey_from_json(note, NULL);
    g_autoptr(json_t) again = sl_survey_json(survey);
    assert_true(json_equal(note, again));

    json_array_clear(json_object_get(note, "choices"));
    g_autoptr(GError) error = NULL;
    assert_null(sl_survey_from_json(note, &error));
    assert_holds(error->message, "\"choices\"");
}

TEST(every_reference_survey_is_decided_and_names_no_host) {
    g_autofree char *folder = sl_data_path("surveys");
    g_autoptr(GPtrArray) paths = sl_list_folder(folder, ".json", NULL);
    assert_true(paths->len > 0);
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(json_t) json = json_load_file(paths->pdata[i], 0, NULL);
        g_autoptr(sl_survey) survey = sl_survey_from_json(json, NULL);
        assert_non_null(survey);
        assert_true(sl_survey_is_decided(survey));
        assert_null(json_object_get(json_object_get(json, "machine"), "host"));
    }
    g_autoptr(GPtrArray) others = sl_reference_surveys(g_intern_string("made-up"));
    assert_int_equal(others->len, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(machines_get_the_build_whose_worst_loss_is_least),
        cmocka_unit_test(one_machine_surveyed_twice_is_not_two),
        cmocka_unit_test(a_survey_is_read_back_whole_or_refused),
        cmocka_unit_test(every_reference_survey_is_decided_and_names_no_host),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
