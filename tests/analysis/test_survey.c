/* A survey's choices and sentences, from made-up times. */
#include "analysis/survey/choices.h"
#include "analysis/survey/others.h"
#include "analysis/survey/words.h"
#include "counters/machine/microarchitecture.h"
#include "made_up.h"
#include "testing.h"

#include <math.h>

typedef double (*cost)(int unroll, bool is_int, bool is_clang);

typedef struct {
    GPtrArray *runs, *entrants;
} made_up_grid;

static void clear_grid(made_up_grid *grid) {
    g_ptr_array_unref(grid->entrants);
    g_ptr_array_unref(grid->runs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(made_up_grid, clear_grid)

static void free_entrant(void *data) {
    g_ptr_array_unref(((sl_entrant *)data)->cells);
    g_free(data);
}

static sl_build_point point(int unroll, const char *table, const char *cc, const char *opt) {
    return (sl_build_point){{sl_survey_printf("%d", unroll), g_intern_string(table),
                             g_intern_string(cc), g_intern_string(opt)}};
}

/* Three unroll factors, two tables and two compilers on two workloads. O0 is made the fastest, to
 * show that it is never chosen. */
static made_up_grid grid_of(cost time_of) {
    const made_up_grid grid = {no_runs(), g_ptr_array_new_with_free_func(free_entrant)};
    sl_run *run = add_run(grid.runs, "survey", "Alpha", "a");
    for (int i = 0; i < 24; i++) {
        const sl_entrant entrant = {point(3 - i % 3, i / 3 % 2 ? "char" : "int",
                                          i / 6 % 2 ? "clang" : "gcc", i < 12 ? "O2" : "O0"),
                                    .unoptimised = i >= 12, .cells = g_ptr_array_new()};
        g_ptr_array_add(grid.entrants, g_memdup2(&entrant, sizeof entrant));
    }
    for (int length = 4; length <= 8; length *= 2) {
        add_workload(run, "english", 1 << 20, length);
        for (int i = 0; i < 24; i++) {
            const sl_entrant *entrant = grid.entrants->pdata[i];
            const double ns = 1e6 / length * time_of(3 - i % 3, i / 3 % 2 == 0, i / 6 % 2);
            g_ptr_array_add(entrant->cells, add_cell(run, sl_point_words(entrant->point),
                                                     entrant->unoptimised ? ns / 2 : ns));
        }
    }
    return grid;
}

static sl_survey *survey_of(const made_up_grid *grid) {
    const sl_entrant *usual = grid->entrants->pdata[0];
    const sl_entrant *best =
        sl_improve_on(grid->entrants, sl_recommend(grid->entrants, usual, usual->point));
    sl_survey *survey = sl_survey_new();
    survey->subject = survey->kernel = "k";
    survey->cpu.name = "Alpha";
    survey->of_the_paper = true;
    survey->recommended = best->point;
    survey->usual = usual->point;
    survey->gain = sl_entrant_ratio(usual, best);
    for (sl_build_choice i = 0; i < SL_BUILD_CHOICES; i++)
        sl_judge_choice(grid->entrants, best, i, &survey->choices[i]);
    return survey;
}

static double modern(int unroll, bool is_int, bool is_clang) {
    return pow(1.05, unroll - 1) * (is_int ? 1.1 : 1) * (is_clang ? 0.995 : 1);
}

TEST(each_choice_is_weighed_with_the_others_as_recommended) {
    g_auto(made_up_grid) grid = grid_of(modern);
    g_autoptr(sl_survey) survey = survey_of(&grid);
    assert_string_equal(sl_point_words(survey->recommended), "unroll 1, char table, gcc -O2");
    assert_string_equal(sl_survey_headline(survey),
                        "On Alpha, k is fastest without unrolling and with a char table");
    assert_float_equal(survey->choices[SL_UNROLL_CHOICE].worth.value, 1.1025, 1e-4);
    assert_string_equal(sl_choice_sentence(survey, SL_UNROLL_CHOICE),
                        "Matters: unroll 3 takes 10% more time.");
    assert_string_equal(sl_choice_sentence(survey, SL_COMPILER_CHOICE), "Does not matter.");
    assert_string_equal(sl_choice_sentence(survey, SL_LEVEL_CHOICE), "No other was tried.");
    g_autoptr(GPtrArray) tied = sl_tied_values(survey, SL_COMPILER_CHOICE);
    assert_string_equal(sl_list_words(tied, "and"), "clang");
    assert_true(g_str_has_prefix(sl_gain_sentences(survey),
                                 "Hume and Sunday's choice, unroll 3 with an int table, takes 21% "
                                 "more time than the recommended build"));
}

static double flat(int unroll, bool is_int, bool is_clang) {
    return (1 + 0.002 * unroll) * (is_int ? 1.003 : 1) * (is_clang ? 1.025 : 1);
}

TEST(small_leads_keep_the_defaults) {
    g_auto(made_up_grid) grid = grid_of(flat);
    g_autoptr(sl_survey) survey = survey_of(&grid);
    assert_string_equal(sl_survey_headline(survey),
                        "On Alpha, no choice in building k is worth 3%");
    assert_string_equal(
        sl_gain_sentences(survey),
        "Hume and Sunday's choice, unroll 3 with an int table, is the recommended one.");
    assert_int_equal(survey->choices[SL_COMPILER_CHOICE].outcome, SL_HARDLY_MATTERS);
}

/* No single change from the default helps. */
static double entangled(int unroll, bool is_int, bool is_clang) {
    return unroll == 2 && !is_int && is_clang ? 0.8 : unroll == 3 && is_int && !is_clang ? 1 : 1.1;
}

TEST(choices_that_depend_on_each_other_are_found) {
    g_auto(made_up_grid) grid = grid_of(entangled);
    g_autoptr(sl_survey) survey = survey_of(&grid);
    assert_string_equal(sl_survey_headline(survey),
                        "On Alpha, k is fastest at unroll 2, with a char table and under clang");
}

TEST(a_faster_neighbour_takes_over) {
    g_auto(made_up_grid) grid = grid_of(modern);
    const sl_entrant *best = sl_improve_on(grid.entrants, grid.entrants->pdata[0]);
    assert_string_equal(sl_point_words(best->point), "unroll 1, char table, gcc -O2");
}

TEST(doubt_is_never_called_a_tie) {
    g_auto(made_up_grid) grid = grid_of(modern);
    const sl_entrant *unsteady = sl_entrant_at(grid.entrants, point(1, "char", "clang", "O2"));
    for (guint c = 0; c < unsteady->cells->len; c++) {
        const GArray *samples = ((const sl_cell *)unsteady->cells->pdata[c])->samples;
        for (guint i = 0; i < samples->len; i++)
            g_array_index(samples, sl_sample, i).ns *= i / SL_ROUND_STEPS % 2 ? 1.1 : 1 / 1.1;
    }
    g_ptr_array_set_size(sl_entrant_at(grid.entrants, point(2, "char", "gcc", "O2"))->cells, 0);
    const sl_entrant *broken = sl_entrant_at(grid.entrants, point(1, "int", "gcc", "O2"));
    sl_cell_set_status(broken->cells->pdata[1], SL_WRONG, g_strdup("it miscounts"));
    g_autoptr(sl_survey) survey = survey_of(&grid);
    assert_string_equal(sl_choice_sentence(survey, SL_COMPILER_CHOICE),
                        "Undecided: raise --budget.");
    assert_string_equal(sl_choice_sentence(survey, SL_UNROLL_CHOICE),
                        "Undecided, though unroll 3 takes 10% more time: raise --budget.");
    assert_int_equal(survey->choices[SL_TABLE_CHOICE].outcome, SL_NOT_VARIED);
}

TEST(the_papers_machines_are_as_printed) {
    sl_paper_machine machines[SL_PAPER_MACHINES];
    assert_true(sl_paper_machines(machines));
    assert_string_equal(machines[2].name, "MIPS R3000");
    assert_float_equal(machines[2].unrolled[2], 12.54, 1e-6);
    assert_float_equal(machines[2].char_table, 13.57, 1e-6);
    assert_float_equal(machines[5].tuned_bm, 10.08, 1e-6);
}

TEST(designs_are_named_by_their_numbers) {
    assert_string_equal(sl_microarchitecture("AuthenticAMD", 25, 1), "Zen 3");
    assert_string_equal(sl_microarchitecture("AuthenticAMD", 25, 17), "Zen 4");
    assert_string_equal(sl_microarchitecture("AuthenticAMD", 26, 2), "Zen 5");
    assert_string_equal(sl_microarchitecture("GenuineIntel", 6, 143), "Sapphire Rapids");
    assert_string_equal(sl_microarchitecture("0x41", 8, 0xd40), "Neoverse V1");
    assert_null(sl_microarchitecture("GenuineIntel", 25, 1));
    assert_null(sl_microarchitecture(NULL, -1, -1));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_choice_is_weighed_with_the_others_as_recommended),
        cmocka_unit_test(small_leads_keep_the_defaults),
        cmocka_unit_test(choices_that_depend_on_each_other_are_found),
        cmocka_unit_test(a_faster_neighbour_takes_over),
        cmocka_unit_test(doubt_is_never_called_a_tie),
        cmocka_unit_test(the_papers_machines_are_as_printed),
        cmocka_unit_test(designs_are_named_by_their_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
