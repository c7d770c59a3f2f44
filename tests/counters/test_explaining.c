#include "testing.h"

#include "analysis/explain/reasons.h"
#include "analysis/results/ranking.h"
#include "bench/counting/hot_loop.h"
#include "made_up.h"

#include <math.h>
#include <string.h>

static const char x86[] = "0000000000001000 <k_count>:\n"
                          "    1000:\txor    %eax,%eax\n"
                          "    1002:\tmovzbl (%rdx,%rax,1),%ecx\n"
                          "    1006:\tinc    %rsi\n"
                          "    1009:\tje     1006 <k_count+0x6>\n"
                          "    100b:\tja     1020 <k_count+0x20>\n"
                          "    100d:\tjb     1002 <k_count+0x2>\n"
                          "    100f:\tlea    0x0(%rip),%rax        # 1016 <table>\n";

static const char arm[] = "     7c0:\tldrb\tw2, [x0, x1]\n"
                          "     7c4:\tcbz\tw2, 7c0 <k_count+0x10>\n"
                          "     7c8:\tb.ne\t7c0 <k_count+0x10>  // b.any\n";

static void check_loop(const char *listing, json_t *addresses, bool is_loop, const char *expected) {
    g_autoptr(json_t) sampled = addresses;
    g_autoptr(json_t) loop = sl_find_hot_loop(listing, sampled, (double)json_array_size(sampled));
    const json_t *instructions = json_object_get(loop, "instructions");
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(instructions); i++)
        g_string_append_printf(text, "%s; ",
                               sl_json_string_at(json_array_get(instructions, i), "text"));
    assert_string_equal(text->str, expected);
    assert_int_equal(json_is_true(json_object_get(loop, "is_loop")), is_loop);
}

TEST(the_hot_loop_is_the_least_code_that_holds_the_samples) {
    check_loop(x86, json_pack("[ii]", 0x1006, 0x1009), true, "inc %rsi; je +0; ");
    check_loop(x86, json_pack("[iii]", 0x1006, 0x1009, 0x1002), true,
               "movzbl (%rdx,%rax,1),%ecx; inc %rsi; je +4; ja out; jb +0; ");
    check_loop(x86, json_pack("[i]", 0x100f), false,
               "xor %eax,%eax; movzbl (%rdx,%rax,1),%ecx; inc %rsi; je +6; ja out; jb +2; "
               "lea 0x0(%rip),%rax; ");
    check_loop("  10:\tsub %ecx,%eax\n  12:\tret\n  13:\tjne 10 <f>\n", json_pack("[i]", 0x10),
               false, "sub %ecx,%eax; ret; jne +0; ");
    check_loop(arm, json_pack("[i]", 0x7c4), true, "ldrb w2, [x0, x1]; cbz w2, +0; ");
}

/* Of 1,024 bytes searched, at a cycle a nanosecond. */
typedef struct {
    const char *label;
    double ns, shifts, instructions, misses;
    double split[4]; /* zeros if it was not traced */
} counted;

static void add_counted(sl_run *run, counted own) {
    sl_cell *cell = add_cell(run, own.label, own.ns);
    set_widths(cell, 6, 6);
    add_count(cell, "shifts", own.shifts, "model");
    add_count(cell, "lookups", 2 * own.shifts, "model");
    add_count(cell, "instructions", own.instructions, "papi");
    add_count(cell, "branch_misses", own.misses, "papi");
    const double *split = own.split;
    if (split[0] == 0)
        return;
    add_count(cell, "modelled_cycles", split[0] + split[1] + split[2] + split[3], "traced");
    json_object_set_new(cell->details, "cycle_split",
                        json_pack("{sf sf sf sf}", "instructions", split[0], "dependencies",
                                  split[1], "mispredictions", split[2], "misses", split[3]));
}

/* All but the first sentence, which gives the ratio; or that one, if there is no other. */
static void check_sentences(counted first, counted second, const char *expected) {
    g_autoptr(GPtrArray) runs = no_runs();
    sl_run *run = add_run(runs, "explain", "Alpha", "a");
    add_workload_with(run, "text", 512, 8, parsed("{'patterns': 2}"));
    add_counted(run, first);
    add_counted(run, second);
    g_autoptr(sl_ranking) ranking = sl_ranking_new(run, NULL);
    const sl_row *rows[] = {sl_ranking_row(ranking, 0), sl_ranking_row(ranking, 1)};
    g_auto(sl_reasons) reasons =
        sl_find_reasons(rows[0], rows[1], sl_times_ratio(rows[1]->times, rows[0]->times, 1));
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = reasons.sentences->len > 1; i < reasons.sentences->len; i++)
        g_string_append_printf(text, "%s ", (const char *)reasons.sentences->pdata[i]);
    assert_string_equal(g_strchomp(text->str), expected);
}

TEST(counts_are_named_only_where_they_favour_the_winner) {
    check_sentences(
        (counted){"a", 200, 512, 2048, 90, {0}}, (counted){"b", 100, 128, 1024, 10, {0}},
        "It moves further: 8 bytes a shift, against 2. It has fewer instructions (1.0 a "
        "byte, against 2.0) and fewer mispredictions (10 a KiB, against 90).");
    check_sentences(
        (counted){"a", 100, 512, 2048, 10, {0}}, (counted){"b", 200, 128, 1024, 10, {0}},
        "No count explains the gap; look in the loops for loads that wait on each other.");
    check_sentences(
        (counted){"a", 100, 512, 2048, 10, {0}}, (counted){"b", 101, 128, 1024, 10, {0}},
        "There is no winner: a is 1.01 times as fast as b (95% interval 1.00 to 1.02).");
    check_sentences((counted){"a", 100, 32, NAN, NAN, {0}}, (counted){"b", 200, 128, 1024, 10, {0}},
                    "It moves further: 32 bytes a shift, against 8. b makes 4 times as many "
                    "lookups. Without instruction counts for both, the rest is not known.");
}

TEST(the_gap_is_split_by_cause_with_what_is_left) {
    /* b has more mispredictions and still spends less on them, so that count is no evidence. */
    check_sentences(
        (counted){"a", 3072, 512, 1024, 10, {256, 2048, 512, 0}},
        (counted){"b", 1024, 512, 2048, 20, {512, 512, 0, 0}},
        "With the core to itself, it takes 2.0 fewer cycles a byte. By the model of the core, it "
        "saves 1.2 cycles on dependency chains and 0.50 on mispredictions. That leaves 0.25 cycles "
        "(12% of the gap) unexplained.");
    check_sentences((counted){"a", 3072, 512, 1024, 10, {512, 2720, 0, 0}},
                    (counted){"b", 1024, 512, 2048, 20, {512, 512, 160, 0}},
                    "With the core to itself, it takes 2.0 fewer cycles a byte. By the model of "
                    "the core, it saves 2.2 cycles on dependency chains. Smaller causes cost it "
                    "0.16 cycles. That accounts for the gap, to within 5%.");
}

TEST(instructions_in_the_shadow_of_a_chain_are_no_reason) {
    check_sentences((counted){"a", 2560, 512, 2048, 10, {768, 1792, 0, 0}},
                    (counted){"b", 2048, 512, 1024, 10, {128, 1920, 0, 0}},
                    "With the core to itself, it takes 0.50 fewer cycles a byte. By the model of "
                    "the core, it saves 0.50 cycles on dependency chains. That accounts for the "
                    "gap, to within 5%.");
    check_sentences(
        (counted){"a", 3072, 512, 8192, 10, {3072, 0, 0, 0}},
        (counted){"b", 2048, 512, 1024, 10, {512, 1536, 0, 0}},
        "With the core to itself, it takes 1.0 fewer cycles a byte. By the model of the "
        "core, it saves 1.0 cycles on instructions (1.0 of them a byte, against 8.0). That "
        "accounts for the gap, to within 5%.");
}

TEST(a_model_that_has_the_wrong_winner_gives_no_reason) {
    check_sentences((counted){"a", 1024, 512, 1024, 10, {256, 2048, 0, 0}},
                    (counted){"b", 2048, 512, 2048, 20, {1024, 256, 0, 0}},
                    "With the core to itself, it takes 1.0 fewer cycles a byte. The model of the "
                    "core does not explain that: it expects 1.0 more.");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hot_loop_is_the_least_code_that_holds_the_samples),
        cmocka_unit_test(counts_are_named_only_where_they_favour_the_winner),
        cmocka_unit_test(the_gap_is_split_by_cause_with_what_is_left),
        cmocka_unit_test(instructions_in_the_shadow_of_a_chain_are_no_reason),
        cmocka_unit_test(a_model_that_has_the_wrong_winner_gives_no_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
