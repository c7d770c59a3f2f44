/* What a study says of made-up samples: its phrases, its wordings and its undecided claims. */
#include "testing.h"

#include "analysis/study/answers/phrases.h"
#include "analysis/study/answers/plain.h"
#include "analysis/study/claims/claims.h"
#include "analysis/study/levels.h"
#include "analysis/study/load.h"
#include "made_up.h"
#include "system/random.h"

#include <math.h>

#define assert_says(call, expected)                                                                \
    do {                                                                                           \
        g_autofree char *said = (call);                                                            \
        assert_string_equal(said, expected);                                                       \
    } while (0)

TEST(ratios_read_as_a_person_would_say_them) {
    assert_says(sl_say_time(0.923, 0.976), "2 to 8% less time than");
    assert_says(sl_say_time(1.049, 1.051), "5% more time than");
    assert_says(sl_say_time(0.98, 1.08), "from 2% less to 8% more time than");
    assert_says(sl_say_time(0.999, 1.18), "up to 18% more time than");
    assert_says(sl_say_time(0.95, 1.001), "up to 5% less time than");
    assert_says(sl_say_time(0.998, 1.002), "about as long as");
    assert_says(sl_say_time(0.86, 2.61), "0.86 to 2.6 times as long as");
    assert_says(sl_say_time(0.004, 0.004), "0.004 times as long as");
    assert_says(sl_say_count(1, 1, "reads"), "exactly as many reads as");
    assert_says(sl_say_count(0.69, 0.69, "reads"), "31% fewer reads than");
    assert_says(sl_say_count(40.6, 40.6, "reads"), "41 times as many reads as");
}

TEST(numbers_have_three_digits_and_no_exponent) {
    assert_says(sl_say_numbers(5.1812, 5.1849), "5.18");
    assert_says(sl_say_numbers(0, 123456), "0 to 123456");
    assert_says(sl_say_numbers(-0.5, 99.99), "-0.5 to 100");
    assert_says(sl_say_percent(0.875, 0.917), "88 to 92%");
    assert_says(sl_say_percent(0.001, 0.002), "under 1%");
    assert_says(sl_say_budget(31), "40s");
    assert_says(sl_say_budget(121), "3m");
}

typedef struct {
    size_t rounds;
    double swing; /* by this share, every other round is slower, and the rest are faster */
} timing;

static void add_rounds(sl_cell *cell, double ns, timing timed) {
    cell->status = SL_OK;
    cell->steps = 1;
    for (uint32_t round = 0; round < timed.rounds; round++) {
        const sl_sample sample = {.round = round,
                                  .ns = ns * pow(1 + timed.swing, round % 2 ? 1 : -1)};
        g_array_append_val(cell->samples, sample);
    }
}

static sl_run *run_of_one_workload(void) {
    sl_run *run = sl_run_new();
    sl_run_add_workload(run, made_up_workload("text", 100, 5, parsed("{'patterns': 2}")));
    return run;
}

static sl_study *study_worded(const char *wording, GError **error) {
    g_autofree char *text = g_strdup_printf(
        "{'name': 's', 'title': 't', 'paper': 'p', 'names': {'gcc': 'GNU C'},"
        " 'experiments': {'name': 'e', 'vary': {'cc': ['gcc', 'clang'], 'kernel': ['a', 'b']}},"
        " 'claims': {'id': 'c', 'claim': 'A beats B.', 'published': 'by half', %s"
        "  'checks': {'what': 'The ratio', 'rule': 'below',"
        "   'figures': {'from': 'e', 'steps': {'over': {'kernel': 'b'}}}}}}",
        wording);
    g_autoptr(json_t) file = parsed(text);
    return sl_study_new(file, ".", NULL, error);
}

/* For A's time over B's under each compiler. NaN stands for a compiler that is missing. */
static char *answer_to(const char *wording, double gcc, double clang, timing timed) {
    g_autoptr(GError) error = NULL;
    g_autoptr(sl_study) study = study_worded(wording, &error);
    g_assert_no_error(error);
    g_assert_nonnull(study);
    study->cost = (sl_study_cost){.preparation = 10, .sweep = 2};
    g_autoptr(sl_run) run = run_of_one_workload();
    const GPtrArray *points = sl_study_experiment(study, "e")->points;
    for (guint i = 0; i < points->len; i++) {
        sl_design_point *point = points->pdata[i];
        const double ratio = i < 2 ? gcc : clang;
        sl_cell *cell = sl_run_add_cell(run, 0, made_up_variant("made-up", NULL));
        add_rounds(cell, i % 2 == 0 ? 100 * ratio : 100,
                   (timing){timed.rounds, i % 2 == 0 ? timed.swing : 0});
        point->cell = cell;
        point->absent = isnan(ratio) ? g_strdup("no such compiler") : NULL;
    }
    g_autoptr(json_t) claims = sl_study_judge(study, NULL, &error);
    g_assert_no_error(error);
    return g_strdup(sl_json_string_at(json_array_get(claims, 0), "answer"));
}

static const timing steady = {8, 0.001};
static const char worded[] = "'whether': 'A beats B', 'answer': ['A takes {time} B.',"
                             " {'holds': 'Yes.', 'mixed': 'Only under {level:cc; for}.'}],";

TEST(an_answer_follows_the_figures_and_the_verdict) {
    assert_says(answer_to(worded, 0.5, 0.9, steady), "A takes 10 to 50% less time than B. Yes.");
    assert_says(answer_to(worded, 1.2, 1.2, steady), "A takes 20% more time than B.");
    assert_says(answer_to(worded, 0.9, 3, steady),
                "A takes 0.9 to 3 times as long as B. Only under GNU C.");
    assert_says(answer_to(worded, 0.5, NAN, steady), "A takes 50% less time than B. Yes.");
    assert_says(answer_to("'answer': '{number; greatest} {level:cc c; least} {percent; cc=gcc}',",
                          0.5, 3, steady),
                "3 GNU C 50%");
    assert_says(answer_to("'answer': {'of': 'c; cc=clang', 'fails': 'No.', 'else': 'Yes.'},", 0.5,
                          3, steady),
                "No.");
}

TEST(a_claim_with_no_wording_still_gets_an_answer) {
    static const char plain[] =
        "True here: \"A beats B.\" The ratio: 0.5 to 0.9. Published: by half.";
    assert_says(answer_to("", 0.5, 0.9, steady), plain);
    assert_says(answer_to("'answer': ['{time; against}', 'So.'],", 0.5, 0.9, steady), plain);
}

TEST(an_undecided_claim_says_what_would_decide_it) {
    assert_says(answer_to(worded, 0.5, 0.5, (timing){2, 0.001}),
                "Too little was measured to tell whether A beats B. A run with --budget 30s should "
                "decide it.");
    assert_says(answer_to(worded, NAN, NAN, steady),
                "It is not known whether A beats B. No budget would decide it here: no such "
                "compiler.");
    assert_says(answer_to(worded, 0.987, 0.987, (timing){4, 0.08}),
                "A takes 1% less time than B. Too close to call, perhaps even with --budget 4m.");

    /* 80 seconds leave 35 sweeps, which do decide it; a third of them do not. */
    assert_says(answer_to(worded, 0.95, 0.95, (timing){4, 0.08}),
                "A takes 5% less time than B. Not yet certain: --budget 80s should decide it.");
    assert_says(answer_to(worded, 0.95, 0.95, (timing){34, 0.08}),
                "A takes 5% less time than B. Yes.");
    g_autofree char *sooner = answer_to(worded, 0.95, 0.95, (timing){12, 0.08});
    assert_non_null(strstr(sooner, "Not yet certain"));
}

TEST(a_long_answer_loses_its_last_sentences) {
    g_autoptr(GString) wording = g_string_new("'answer': ['First.', '");
    for (int i = 0; i < SL_MOST_ANSWER_WORDS; i++)
        g_string_append(wording, "word ");
    g_string_append(wording, "'],");
    assert_says(answer_to(wording->str, 0.5, 0.5, steady), "First.");
}

TEST(a_fault_in_any_branch_of_a_wording_is_refused_at_once) {
    static const char *const faults[][2] = {
        {"'{time'", "no closing brace"},
        {"'{speed}'", "must start with"},
        {"'{count}'", "must start with"},
        {"{'holds': '{time other}'}", "named 'other'"},
        {"{'fails': '{time; cc=icc}'}", "nothing has cc 'icc'"},
        {"'{time; biggest}'", "'biggest' is none of"},
        {"'{level:opt}'", "no factor 'opt'"},
        {"{'of': 'other'}", "no claim or check is named 'other'"},
        {"{'true': 'x'}", "no use for 'true'"},
        {"3", "text, a choice or a list"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autofree char *wording = g_strdup_printf("'answer': %s,", faults[i][0]);
        g_autoptr(GError) error = NULL;
        assert_null(study_worded(wording, &error));
        if (!strstr(error->message, faults[i][1]))
            fail_msg("%s gave: %s", wording, error->message);
    }
}

static void assert_plain(const char *text) {
    static const char jargon[] =
        "[{}]|\\b(TBM|LC|BM|QS|MS|OM|SFC|FJS|KMP|SSM|WBZ|WX|EPSM|SBNDM4|HASHq|u?fast-?\\d|ufast|"
        "[mg]?d2|sd1|fwd|levels? of|factor '|jointly|nan|inf)\\b";
    if (g_regex_match_simple(jargon, text, 0, 0) || !g_str_has_suffix(text, "."))
        fail_msg("not plain: %s", text);
}

static void make_up_cells(const sl_study *study, sl_run *run, timing timed, sl_random *random) {
    static const char *const counts[] = {"comparisons", "lookups", "text_lookups", "shifts",
                                         "modelled_cycles"};
    for (guint e = 0; e < study->experiments->len; e++) {
        const GPtrArray *points = ((const sl_experiment *)study->experiments->pdata[e])->points;
        for (guint i = 0; i < points->len; i++) {
            sl_cell *cell = sl_run_add_cell(run, 0, made_up_variant("made-up", NULL));
            const double size = 100 + (double)sl_random_below(random, 200);
            add_rounds(cell, size, (timing){timed.rounds, timed.swing * size / 300});
            for (size_t c = 0; c < G_N_ELEMENTS(counts); c++)
                add_count(cell, counts[c], size, "model");
            json_object_set_new(cell->details, "cycle_split", parsed("{'misses': 0}"));
            ((sl_design_point *)points->pdata[i])->cell = cell;
        }
    }
}

static void assert_answers_first(const sl_study *study) {
    g_autoptr(json_t) summary = NULL;
    g_autoptr(json_t) claims = sl_study_judge(study, &summary, NULL);
    assert_in_range(json_array_size(summary), 2, 3);
    for (size_t i = 0; i < json_array_size(summary); i++)
        assert_plain(json_string_value(json_array_get(summary, i)));
    for (size_t i = 0; i < json_array_size(claims); i++) {
        g_autoptr(sl_claim) claim = sl_claim_read(json_array_get(claims, i));
        assert_plain(claim->answer);
        assert_in_range(sl_count_words(claim->answer), 10, SL_MOST_ANSWER_WORDS);
        assert_null(strstr(claim->answer, " here: \""));
        assert_int_equal(strstr(claim->answer, "budget") != NULL,
                         claim->verdict == SL_INCONCLUSIVE);
    }
}

TEST(the_built_in_studies_answer_plainly_whatever_was_measured) {
    static const timing timings[] = {{1, 0}, {3, 0.05}};
    sl_random random = {1};
    for (const char *const *name = sl_study_names; *name; name++) {
        g_autoptr(sl_study) study = sl_study_load(*name, NULL, NULL);
        assert_non_null(study);
        assert_answers_first(study);
        for (size_t i = 0; i < G_N_ELEMENTS(timings); i++) {
            g_autoptr(sl_run) run = run_of_one_workload();
            make_up_cells(study, run, timings[i], &random);
            assert_answers_first(study);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ratios_read_as_a_person_would_say_them),
        cmocka_unit_test(numbers_have_three_digits_and_no_exponent),
        cmocka_unit_test(an_answer_follows_the_figures_and_the_verdict),
        cmocka_unit_test(a_claim_with_no_wording_still_gets_an_answer),
        cmocka_unit_test(an_undecided_claim_says_what_would_decide_it),
        cmocka_unit_test(a_long_answer_loses_its_last_sentences),
        cmocka_unit_test(a_fault_in_any_branch_of_a_wording_is_refused_at_once),
        cmocka_unit_test(the_built_in_studies_answer_plainly_whatever_was_measured),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
