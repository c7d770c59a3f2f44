/* Drives every verdict rule with made-up samples, and checks how study files are read. */
#include "testing.h"

#include "analysis/study/claims/claims.h"
#include "analysis/study/experiments/inputs.h"
#include "analysis/study/experiments/rotation.h"
#include "analysis/study/formula.h"
#include "analysis/study/levels.h"
#include "analysis/study/load.h"
#include "analysis/study/study.h"
#include "bench/input/limits.h"
#include "made_up.h"
#include "system/random.h"

#include <math.h>

static sl_study *study_of(const char *factors, const char *checks, GError **error) {
    g_autofree char *text = g_strdup_printf(
        "{'name': 's', 'title': 't', 'paper': 'p', 'figures': {'loop': 'loop'},"
        " 'published': {'t': {'columns': [1, 2], 'rows': {'a': [10, null], 'b': [30, 40]}}},"
        " 'experiments': {'name': 'e', 'vary': %s},"
        " 'claims': {'id': 'c', 'claim': 'c', 'published': 'p', 'checks': %s}}",
        factors, checks);
    g_autoptr(json_t) file = parsed(text);
    return sl_study_new(file, ".", NULL, error);
}

/* Made-up measurements, by point: the last factor varies fastest. */
typedef struct {
    const double *ns;
    const double *lookups, *comparisons;
    size_t rounds;
    double noise;          /* each round's time is off by up to this share */
    const double *odd_ns;  /* if set, the times of odd rounds */
    const char *lacking;   /* the machine cannot measure points at this level of cc */
    const char *unreached; /* the budget left those at this level of cc no round */
    const char *source;    /* of the counts; NULL for the model */
    const char *architecture;
} samples;

#define VALUES(...) ((const double[]){__VA_ARGS__})
#define TIMES(...) ((samples){.ns = VALUES(__VA_ARGS__), .rounds = 8, .noise = 0.002})

static void add_values(sl_cell *cell, const char *metric, const double *values,
                       const char *source) {
    if (values)
        add_count(cell, metric, values[cell->id], source ? source : "model");
}

static void fill(sl_cell *cell, const samples *made, sl_random *random) {
    cell->status = SL_OK;
    cell->steps = 1;
    for (uint32_t round = 0; round < made->rounds; round++) {
        const double *ns = made->odd_ns && round % 2 == 1 ? made->odd_ns : made->ns;
        const double error = made->noise * ((double)sl_random_below(random, 2001) / 1000 - 1);
        const sl_sample sample = {.round = round, .ns = ns[cell->id] * (1 + error)};
        g_array_append_val(cell->samples, sample);
    }
    add_values(cell, "lookups", made->lookups, made->source);
    add_values(cell, "comparisons", made->comparisons, made->source);
}

static json_t *judge(const char *factors, const char *checks, samples made) {
    g_autoptr(GError) error = NULL;
    g_autoptr(sl_study) study = study_of(factors, checks, &error);
    g_assert_no_error(error);
    g_assert_nonnull(study);
    study->architecture = made.architecture;
    g_autoptr(sl_run) run = sl_run_new();
    sl_run_add_workload(run, made_up_workload("text", 100, 5, parsed("{'patterns': 2}")));
    sl_random random = {1};
    const GPtrArray *points = sl_study_experiment(study, "e")->points;
    for (guint i = 0; i < points->len; i++) {
        sl_design_point *point = points->pdata[i];
        sl_cell *cell = sl_run_add_cell(run, 0, made_up_variant("made-up", NULL));
        fill(cell, &made, &random);
        point->cell = cell;
        if (made.unreached && g_strcmp0(sl_json_string_at(point->at, "cc"), made.unreached) == 0)
            point->cell = NULL;
        if (made.lacking && g_strcmp0(sl_json_string_at(point->at, "cc"), made.lacking) == 0)
            point->absent = g_strdup("no such compiler");
    }
    g_autoptr(json_t) claims = sl_study_judge(study, NULL, &error);
    assert_non_null(claims);
    return json_incref(json_array_get(claims, 0));
}

static const char *member(const char *key, const char *factors, const char *checks, samples made) {
    g_autoptr(json_t) claim = judge(factors, checks, made);
    return sl_label(json_object_get(claim, key));
}

#define assert_verdict(expected, ...) assert_string_equal(member("verdict", __VA_ARGS__), expected)
#define assert_has(text, part)                                                                     \
    do {                                                                                           \
        const char *whole = (text);                                                                \
        if (!strstr(whole, part))                                                                  \
            fail_msg("no '%s' in '%s'", part, whole);                                              \
    } while (0)

#define PAIR "{'kernel': ['a', 'b']}"
#define PAIRS "{'cc': ['gcc', 'clang'], 'kernel': ['a', 'b']}"
#define RATIO(rest)                                                                                \
    "{'what': 'w', 'figures': {'from': 'e', 'steps': {'of': {'kernel': 'a'},"                      \
    " 'over': {'kernel': 'b'}}}, " rest "}"
#define BELOW RATIO("'rule': 'below'")

TEST(below_and_above_need_a_lead_of_two_percent) {
    assert_verdict("holds", PAIR, BELOW, TIMES(90, 100));
    assert_verdict("fails", PAIR, BELOW, TIMES(110, 100));
    assert_verdict("fails", PAIR, BELOW, TIMES(99, 100));
    assert_verdict("holds", PAIR, RATIO("'rule': 'above'"), TIMES(110, 100));
    assert_verdict("fails", PAIR, RATIO("'rule': 'above'"), TIMES(101, 100));
    assert_verdict("holds", PAIR, RATIO("'rule': {'name': 'above', 'limit': 2}"), TIMES(300, 100));
    assert_verdict("fails", PAIR, RATIO("'rule': {'name': 'above', 'limit': 2}"), TIMES(150, 100));
}

TEST(between_holds_only_inside_its_limits) {
    static const char level[] = RATIO("'rule': {'name': 'between', 'low': 0.95, 'high': 1.05}");
    assert_verdict("holds", PAIR, level, TIMES(101, 100));
    assert_verdict("fails", PAIR, level, TIMES(110, 100));
    assert_verdict("fails", PAIR, level, TIMES(90, 100));
    assert_verdict("inconclusive", PAIR, level, TIMES(105, 100));
}

TEST(few_or_noisy_samples_decide_nothing) {
    samples made = {.ns = VALUES(50, 100)};
    for (made.rounds = 0; made.rounds < 3; made.rounds++)
        assert_verdict("inconclusive", PAIR, BELOW, made);
    assert_verdict("holds", PAIR, BELOW, made);
    made = (samples){.ns = VALUES(95, 100), .rounds = 4, .noise = 0.2};
    assert_verdict("inconclusive", PAIR, BELOW, made);
}

TEST(intervals_widen_with_the_number_of_comparisons) {
    double ns[40];
    double odd_ns[40];
    for (size_t i = 0; i < G_N_ELEMENTS(ns); i++) {
        ns[i] = i % 2 == 0 ? 86 : 100;
        odd_ns[i] = i % 2 == 0 ? 94 : 100;
    }
    const samples made = {.ns = ns, .odd_ns = odd_ns, .rounds = 4};
    assert_verdict("holds", PAIR, BELOW, made);
    assert_verdict("inconclusive", "{'m': '1-20', 'kernel': ['a', 'b']}", BELOW, made);
}

TEST(disagreement_is_mixed_and_says_how) {
    assert_verdict("mixed", PAIRS, BELOW, TIMES(50, 100, 200, 100));
    assert_has(member("detail", PAIRS, BELOW, TIMES(50, 100, 200, 100)),
               "true for cc gcc; false for cc clang");
    const samples split = {.ns = VALUES(70, 100), .odd_ns = VALUES(140, 100), .rounds = 8};
    assert_verdict("mixed", PAIR, BELOW, split);
    assert_has(member("detail", PAIR, BELOW, split), "rounds disagree");
    assert_verdict("mixed", PAIR, "[" BELOW "," RATIO("'rule': 'above'") "]", TIMES(50, 100));
}

TEST(one_counterexample_refutes_a_universal_claim) {
    static const char always[] = RATIO("'rule': 'below', 'universal': true");
    assert_verdict("holds", PAIRS, always, TIMES(50, 100, 50, 100));
    assert_verdict("fails", PAIRS, always, TIMES(50, 100, 200, 100));
}

TEST(the_fastest_must_beat_every_rival) {
    static const char three[] = "{'kernel': ['a', 'b', 'c']}";
    static const char fastest[] = "{'what': 'w', 'rule': 'below', 'figures': {'from': 'e', 'steps':"
                                  " {'of': {'kernel': 'a'}, 'over': {'kernel': ['b', 'c']}}}}";
    assert_verdict("holds", three, fastest, TIMES(50, 100, 70));
    assert_verdict("fails", three, fastest, TIMES(50, 100, 40));
    assert_has(member("detail", three, fastest, TIMES(50, 100, 40)), "against c");
}

TEST(most_counts_a_share_of_levels) {
    static const char depths[] = "{'d': '1-3', 'kernel': ['a', 'b']}";
    static const char most[] = RATIO("'rule': 'below', 'most': {'of': 'd', 'share': 0.51}");
    assert_verdict("holds", depths, most, TIMES(50, 100, 50, 100, 200, 100));
    assert_verdict("fails", depths, most, TIMES(50, 100, 200, 100, 200, 100));
    assert_has(member("measured", depths, most, TIMES(50, 100, 50, 100, 200, 100)),
               "share of cases that agree, 0.667");
    samples unsure = TIMES(50, 100, 93, 100, 200, 100);
    unsure.odd_ns = VALUES(50, 100, 105, 100, 200, 100);
    assert_verdict("inconclusive", depths, most, unsure);
    /* A share that is unsure, from none up, is not less than one of none. */
    samples two = TIMES(93, 100, 200, 100);
    two.odd_ns = VALUES(105, 100, 200, 100);
    assert_has(
        member("measured", "{'cc': ['gcc', 'clang'], 'd': [1], 'kernel': ['a', 'b']}", most, two),
        "least 0, greatest up to 1");
}

TEST(what_the_machine_lacks_is_named_and_left_out) {
    samples made = TIMES(50, 100, 200, 100);
    made.lacking = "clang";
    assert_verdict("holds", PAIRS, BELOW, made);
    assert_has(member("detail", PAIRS, BELOW, made), "1 not measured (no such compiler)");
#define UNCOUNTED "'what': 'w', 'rule': 'below', 'figures': {'from': 'e', 'metric': 'loads'}"
    assert_verdict("inconclusive", PAIR, "[" BELOW ", {" UNCOUNTED "}]", made);
    assert_verdict("holds", PAIR, "[" BELOW ", {" UNCOUNTED ", 'optional': true}]", made);
    assert_has(member("measured", PAIR, "{" UNCOUNTED "}", made), "absent");
}

TEST(what_the_budget_left_out_could_overturn_a_verdict) {
#define UNDER(cc, rest)                                                                            \
    "{'what': 'w', 'rule': 'below', 'figures': {'from': 'e', 'steps': [{'where': {'cc': '" cc      \
    "'}}, {'of': {'kernel': 'a'}, 'over': {'kernel': 'b'}}]}" rest "}"
    static const char checks[] = "[" UNDER("gcc", "") "," UNDER("clang", ", 'optional': true") "]";
    samples made = TIMES(50, 100, 200, 100);
    assert_verdict("mixed", PAIRS, checks, made);
    made.unreached = "clang";
    assert_verdict("inconclusive", PAIRS, checks, made);

    /* Three cases of four are enough for "holds", but the fourth could make it mixed. */
    samples most = TIMES(50, 100, 50, 100, 50, 100, 200, 100);
    most.unreached = "d";
    assert_verdict("inconclusive", "{'cc': ['a', 'b', 'c', 'd'], 'kernel': ['a', 'b']}", BELOW,
                   most);
}

TEST(simulated_counts_tie_within_two_percent) {
    static const char check[] =
        "{'what': 'w', 'rule': 'below', 'figures': {'from': 'e', 'metric': 'lookups',"
        " 'steps': {'of': {'kernel': 'a'}, 'over': {'kernel': 'b'}}}}";
    samples made = {.lookups = VALUES(997, 1000)};
    assert_verdict("holds", PAIR, check, made);
    made.source = "sim";
    assert_verdict("fails", PAIR, check, made);
    made.lookups = VALUES(970, 1000);
    assert_verdict("holds", PAIR, check, made);
}

TEST(a_check_may_be_for_one_architecture) {
    static const char both[] = "[" RATIO("'rule': 'below', 'on': 'x86_64'") "," RATIO(
        "'rule': 'above', 'not_on': 'x86_64'") "]";
    samples made = TIMES(50, 100);
    made.architecture = "x86_64";
    assert_verdict("holds", PAIR, both, made);
    made.architecture = "aarch64";
    assert_verdict("fails", PAIR, both, made);
}

#define COUNTS(query, limits)                                                                      \
    "{'what': 'w', 'figures': {'from': 'e', 'metric': 'lookups', " query "},"                      \
    " 'rule': {'name': 'between', " limits "}}"
#define LOOKUPS(...) ((samples){.lookups = VALUES(__VA_ARGS__)})

TEST(exact_counts_need_no_rounds) {
    static const char bound[] = COUNTS("'per': 'p*(3*n-2*m)'", "'low': 1, 'high': 1");
    assert_verdict("holds", PAIR, bound, LOOKUPS(580, 580));
    assert_verdict("fails", PAIR, bound, LOOKUPS(581, 579));
    static const char same[] = COUNTS("'steps': {'over': {'kernel': 'b'}}", "'low': 1, 'high': 1");
    assert_verdict("holds", PAIR, same, LOOKUPS(0, 0));
    assert_verdict("fails", PAIR, same, LOOKUPS(3, 0));
}

TEST(steps_compute_growth_means_and_published_ratios) {
    static const char lengths[] = "{'m': [2, 8, 32]}";
    assert_string_equal(member("measured", lengths, COUNTS("'steps': {'growth': 'm'}", "'high': 1"),
                               LOOKUPS(10, 90, 810)),
                        "w: 3.");
    assert_string_equal(member("measured", lengths, COUNTS("'steps': {'pool': 'm'}", "'high': 1"),
                               LOOKUPS(1, 4, 128)),
                        "w: 8.");
    static const char published[] = COUNTS(
        "'steps': {'per': {'published': 't', 'rows': 'kernel', 'columns': 'm'}}", "'high': 9");
    assert_string_equal(member("measured", "{'kernel': ['a', 'b'], 'm': [1, 2]}", published,
                               LOOKUPS(20, 999, 90, 160)),
                        "w: least 2, greatest 4.");
}

TEST(a_crossover_is_bracketed_by_its_levels) {
    static const char sizes[] = "{'n': [10, 100, '1000', 10000], 'kernel': ['a', 'b']}";
    static const char near[] =
        RATIO("'rule': {'name': 'crossover', 'along': 'n', 'low': 100, 'high': 1000}");
    const samples at_316 = TIMES(400, 100, 200, 100, 50, 100, 25, 100);
    assert_verdict("holds", sizes, near, at_316);
    assert_has(member("measured", sizes, near, at_316), "316 [100 to 1000]");
    assert_verdict("fails", sizes, near, TIMES(50, 100, 50, 100, 50, 100, 50, 100));
    assert_verdict("fails", sizes, near, TIMES(200, 100, 200, 100, 200, 100, 200, 100));
    assert_verdict("inconclusive", sizes, near, TIMES(200, 100, 100, 100, 100, 100, 100, 100));
}

TEST(a_reach_ends_where_the_ratio_first_falls_below_one) {
    static const char sizes[] = "{'n': [10, 100, '1000', 10000], 'kernel': ['a', 'b']}";
    static const char reach[] = RATIO(
        "'rule': {'name': 'crossover', 'along': 'n', 'low': 1, 'high': 2}") ", 'answer': '{reach}'";
    assert_has(member("answer", sizes, reach, TIMES(400, 100, 200, 100, 50, 100, 25, 100)),
               "up to 320 bytes");
    assert_has(member("answer", sizes, reach, TIMES(200, 100, 50, 100, 101, 100, 50, 100)),
               "up to 32 bytes");
    assert_has(member("answer", sizes, reach, TIMES(50, 100, 50, 100, 50, 100, 50, 100)),
               "at no size tried");
    assert_has(member("answer", sizes, reach, TIMES(200, 100, 200, 100, 101, 100, 101, 100)),
               "up to at least 100 bytes");
}

TEST(the_predictor_is_the_count_that_ranks_the_times) {
    static const char cells[] = "{'kernel': '1-10', 'd': '1-4'}";
    static const char check[] =
        "{'what': 'w', 'figures': {'from': 'e', 'metric': ['time_ns', 'lookups', 'comparisons']},"
        " 'rule': {'name': 'predictor', 'better': 'lookups', 'than': 'comparisons',"
        " 'resample': 'kernel'}}";
    double rising[40];
    double falling[40];
    for (size_t i = 0; i < G_N_ELEMENTS(rising); i++) {
        rising[i] = pow(1.1, (double)i);
        falling[i] = 100 - (double)i;
    }
    samples made = {.ns = rising, .lookups = rising, .comparisons = falling, .rounds = 3};
    assert_verdict("holds", cells, check, made);
    assert_string_equal(member("measured", cells, check, made), "w: 2.");
    /* Noise that the rounds average out must not drag the interval off its figure. */
    const samples noisy = {
        .ns = rising, .lookups = rising, .comparisons = falling, .rounds = 100, .noise = 0.5};
    g_autoptr(json_t) claim = judge(cells, check, noisy);
    const json_t *first_check = json_array_get(json_object_get(claim, "checks"), 0);
    const json_t *lead = json_array_get(json_object_get(first_check, "cases"), 0);
    assert_true(sl_json_number_at(lead, "high") >= sl_json_number_at(lead, "value"));
    assert_true(sl_json_number_at(lead, "low") > 1.97);
    made.ns = falling;
    assert_verdict("fails", cells, check, made);
    made.rounds = 2;
    assert_verdict("inconclusive", cells, check, made);
}

TEST(attribution_gives_each_rung_its_part_of_the_gap) {
    static const char ladder[] = "{'cause': ['work', 'misses', 'guesses'], 'kernel': ['a', 'b']}";
    static const char check[] =
        "{'what': 'w', 'figures': 'e', 'rule': {'name': 'attribution', 'of': 'a', 'against': 'b',"
        " 'along': 'cause', 'cause': 'misses', 'up_to': 'guesses', 'low': 0.5}}";
    const samples by_misses = {.ns = VALUES(100, 110, 100, 185, 120, 220), .rounds = 3};
    assert_verdict("holds", ladder, check, by_misses);
    assert_string_equal(member("measured", ladder, check, by_misses), "w: 0.750.");
    assert_verdict("fails", ladder, check, TIMES(100, 190, 100, 195, 100, 200));
    assert_verdict("fails", ladder, check, TIMES(100, 100, 200, 100, 200, 100));
    assert_verdict("inconclusive", ladder, check, TIMES(100, 100, 100, 150, 100, 100));
}

TEST(scout_as_printed_loses_a_match) {
#define SCOUT(slides, m)                                                                           \
    "{'what': 'w', 'rule': {'name': 'scout-finds', 'twin_slides': " slides ", 'm': " m ", 'n': "   \
    "9}}"
    assert_verdict("fails", PAIR, SCOUT("true", "6"), TIMES(1, 1));
    assert_has(member("detail", PAIR, SCOUT("true", "6"), TIMES(1, 1)), "aabaaa in aabaabaaa");
    assert_verdict("holds", PAIR, SCOUT("true", "5"), TIMES(1, 1));
    assert_verdict("holds", PAIR, SCOUT("false", "6"), TIMES(1, 1));
}

TEST(a_heat_map_marks_the_best_and_its_ties) {
    g_autoptr(json_t) claim = judge(
        "{'unroll': '1-3'}",
        "{'what': 'w', 'figures': 'e', 'rule': 'above', 'plot': {'kind': 'heat', 'x': 'unroll'}}",
        TIMES(120, 100, 101));
    const json_t *cells =
        json_object_get(json_array_get(json_object_get(claim, "plots"), 0), "cells");
    assert_int_equal(json_array_size(cells), 3);
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(json_is_true(json_object_get(json_array_get(cells, i), "best")), i > 0);
}

TEST(faults_in_a_file_are_named_before_measuring) {
    static const char *const faults[][3] = {
        {"{'kernel': []}", BELOW, "factor 'kernel' needs"},
        {"{'m': '1-200', 'n': '1-200'}", BELOW, "more than 20000"},
        {"{'kernel': ['a', 'c']}", BELOW, "nothing has kernel 'b'"},
        {PAIR, RATIO("'rule': 'under'"), "no rule 'under'"},
        {PAIR, RATIO("'rule': 'between'"), "needs a low or a high"},
        {PAIR, RATIO("'rule': 'below', 'jointy': 'm'"), "no use for 'jointy'"},
        {PAIR, RATIO("'rule': 'below', 'jointly': 'm'"), "no factor 'm'"},
        {PAIR, RATIO("'rule': 'below', 'plot': {'kind': 'pie'}"), "lines, bars"},
        {PAIR, "{'what': 'w', 'rule': 'below'}", "needs figures"},
        {PAIR, "{'what': 'w', 'rule': 'below', 'figures': 'loop'}", "by themselves"},
        {PAIR, "{'what': 'w', 'rule': 'below', 'figures': {'published': 'u'}}", "table 'u'"},
        {PAIR, COUNTS("'per': 'n*'", "'low': 1"), "formula 'n*'"},
        {PAIR, COUNTS("'steps': {'mean': 'm'}", "'low': 1"), "a step is"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(GError) error = NULL;
        assert_null(study_of(faults[i][0], faults[i][1], &error));
        assert_int_equal(sl_error_status(error), SL_EXIT_BAD_INPUT);
        assert_has(error->message, faults[i][2]);
    }
}

TEST(formulas_spell_strings) {
    g_autoptr(json_t) variables = parsed("{'m': 5, 'k': '2'}");
    g_autoptr(GBytes) text = sl_formula_string("(a{k}b){m/2}c{0}d{(m-k)*2-5}", variables, NULL);
    assert_int_equal(g_bytes_get_size(text), 7);
    assert_memory_equal(g_bytes_get_data(text, NULL), "aabaabd", 7);
    static const char *const bad[] = {"a{n}", "a{k-m}", "(a",     "a)",
                                      "a{2",  "{2}",    "a{1/0}", "a{2e9}"};
    for (size_t i = 0; i < G_N_ELEMENTS(bad); i++)
        assert_null(sl_formula_string(bad[i], variables, NULL));
}

/* The mean offset of the first match over the jobs, and how many differ from the first. */
static double mean_depth(const char *settings, size_t *different) {
    g_autoptr(json_t) levels = parsed(settings);
    sl_setup setup;
    assert_true(sl_setup_read(levels, ".", &setup, NULL));
    g_autoptr(json_t) drawn = json_object();
    g_autoptr(sl_workload) workload = sl_setup_workload(&setup, NULL, drawn, NULL);
    const char *text = g_bytes_get_data(workload->text, NULL);
    double sum = 0;
    for (guint i = 0; i < workload->jobs->len; i++) {
        const sl_job *job = &g_array_index(workload->jobs, sl_job, i);
        const sl_span span = g_array_index(workload->spans, sl_span, job->first_span);
        const char *match = memmem(text + span.at, span.bytes, "end", 3);
        assert_non_null(match);
        sum += (double)(match - text) - (double)span.at;
        *different += memcmp(text + span.at, text, (size_t)(match + 3 - text) - span.at) != 0;
    }
    assert_true(g_bytes_get_size(workload->text) >= SL_ROTATION_BYTES);
    return sum / workload->jobs->len;
}

TEST(rotation_changes_the_input_and_keeps_the_depth) {
#define ROTATING(how)                                                                              \
    "{'text_formula': '(to be or not ){20}end{300}', 'patterns': 'end', 'mode': 'first',"          \
    " 'rotate': '" how "'}"
    size_t different = 0;
    assert_true(mean_depth(ROTATING("copies"), &different) == 260);
    assert_int_equal(different, 0);
    assert_true(mean_depth(ROTATING("shuffled"), &different) == 260);
    assert_true(different > 6000);
    different = 0;
    assert_true(mean_depth(ROTATING("shifted"), &different) == 260);
    assert_true(different > 6000);
}

TEST(the_built_in_studies_judge_every_published_claim) {
    g_autoptr(GString) ids = g_string_new(NULL);
    for (const char *const *name = sl_study_names; *name; name++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(sl_study) study = sl_study_load(*name, NULL, &error);
        if (!study)
            fail_msg("%s", error->message);
        g_autoptr(json_t) claims = sl_study_judge(study, NULL, NULL);
        for (size_t i = 0; i < json_array_size(claims); i++) {
            const json_t *claim = json_array_get(claims, i);
            const char *id = sl_json_string_at(claim, "id");
            g_string_append_printf(ids, "%s ", id);
            if (!g_str_equal(id, "scout.correct"))
                assert_string_equal(sl_json_string_at(claim, "verdict"), "inconclusive");
        }
    }
    assert_string_equal(
        ids->str,
        "scout.locality scout.callers scout.correct scout.fastest scout.counts scout.lookups "
        "scout.crossover "
        "scout.variants scout.rolling scout.unicode hs.counts hs.speed hs.skip hs.unroll3 hs.r3000 "
        "hs.features hs.table "
        "hs.guard hs.memcmp hs.md2 hs.lc hs.frequency hs.metric hs.gd2 sunday.fewer sunday.om "
        "sunday.never-worse sunday.linear guard.brute guard.alphabet guard.short guard.q "
        "guard.hashq ssm.variants ssm.x ssm.references fjs.bound fjs.english fjs.long fjs.alphabet "
        "fjs.aba fjs.periodic fjs.bm-worst fjs.wide worst-case.pattern worst-case.text "
        "worst-case.time worst-case.linear worst-case.good-suffix ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(below_and_above_need_a_lead_of_two_percent),
        cmocka_unit_test(between_holds_only_inside_its_limits),
        cmocka_unit_test(few_or_noisy_samples_decide_nothing),
        cmocka_unit_test(intervals_widen_with_the_number_of_comparisons),
        cmocka_unit_test(disagreement_is_mixed_and_says_how),
        cmocka_unit_test(one_counterexample_refutes_a_universal_claim),
        cmocka_unit_test(the_fastest_must_beat_every_rival),
        cmocka_unit_test(most_counts_a_share_of_levels),
        cmocka_unit_test(what_the_machine_lacks_is_named_and_left_out),
        cmocka_unit_test(what_the_budget_left_out_could_overturn_a_verdict),
        cmocka_unit_test(simulated_counts_tie_within_two_percent),
        cmocka_unit_test(a_check_may_be_for_one_architecture),
        cmocka_unit_test(exact_counts_need_no_rounds),
        cmocka_unit_test(steps_compute_growth_means_and_published_ratios),
        cmocka_unit_test(a_crossover_is_bracketed_by_its_levels),
        cmocka_unit_test(a_reach_ends_where_the_ratio_first_falls_below_one),
        cmocka_unit_test(the_predictor_is_the_count_that_ranks_the_times),
        cmocka_unit_test(attribution_gives_each_rung_its_part_of_the_gap),
        cmocka_unit_test(scout_as_printed_loses_a_match),
        cmocka_unit_test(a_heat_map_marks_the_best_and_its_ties),
        cmocka_unit_test(faults_in_a_file_are_named_before_measuring),
        cmocka_unit_test(formulas_spell_strings),
        cmocka_unit_test(rotation_changes_the_input_and_keeps_the_depth),
        cmocka_unit_test(the_built_in_studies_judge_every_published_claim),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
