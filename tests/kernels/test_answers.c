/* Inputs on which a published algorithm, or a widely used search, gives a wrong answer. */
#include "running.h"

#include <fnmatch.h>

#include "kernels/registry.h"
#include "system/random.h"
#include "toolchain/catalog/isa.h"

static void expect_with(const char *label, const sl_kernel *kernel, problem task, sl_hints hints,
                        const char *expected) {
    g_autofree char *found = offsets_found(kernel, task, hints);
    if (strcmp(found, expected) != 0)
        fail_msg("%s: '%.*s' in '%.*s' gave [%s], not [%s]", label, (int)task.m,
                 (const char *)task.pattern, (int)task.n, (const char *)task.text, found, expected);
}

static void expect(const char *spec, problem task, const char *expected) {
    expect_with(spec, load(spec, false), task, rising_hints(), expected);
}

static void expect_of_all(problem task, const char *expected) {
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_linked_kernel *linked = &sl_linked_kernels[i];
        if (sl_kernel_takes_length(linked->kernel, task.m) && !linked->kernel->terminated &&
            (!linked->isa || sl_cpu_runs(linked->isa)))
            expect_with(linked->symbol, linked->kernel, task, rising_hints(), expected);
    }
}

TEST(the_counterexamples_to_the_papers_come_out_right) {
    expect_of_all(strings("aabaaa", "aabaabaaa"), "3");            /* scout */
    expect_of_all(strings("abaa", "ababaa"), "2");                 /* scout-twin, scout-variant */
    expect_of_all(strings("aa", "baa"), "1");                      /* scout-simple-twin */
    expect_of_all(strings("a", "ba"), "1");                        /* scout-sunday */
    expect_of_all(strings("abacaaba", "abacaabaabacaaba"), "0 8"); /* turbo-bm */
    expect_of_all((problem){"aa", 1, "aa", 2}, "0 1");             /* fjs: p[m] goes on with p */
    expect_of_all((problem){"\0", 1, "\0\0", 2}, "0 1");
    expect_of_all(strings("aaba", "aaacbabaaaabcbaabcaabacab"), "18"); /* Scout's worked example */
}

TEST(no_match_is_lost_before_a_sentinel_or_found_in_it) {
    const char *const specs[] = {"toolkit:skip=sfc,bounds=sentinel",
                                 "toolkit:skip=slfc,bounds=sentinel",
                                 "least-cost:offset=1,bounds=sentinel"};
    for (size_t i = 0; i < G_N_ELEMENTS(specs); i++) {
        expect(specs[i], strings("a", "a"), "0");
        expect(specs[i], strings("aa", "bba"), "");
        expect(specs[i], strings("aa", "ba"), "");
    }
}

TEST(ssm_shifts_only_by_what_its_variant_knows) {
    expect("ssm:variant=AFSC", strings("baa", "bbaa"), "1");
    expect("ssm:variant=ASGC", strings("abb", "bbabb"), "2");
    expect("ssm:variant=L", (problem){"a\0", 2, "\0ba\0", 4}, "2");
    sl_hints b_is_rarest = rising_hints();
    b_is_rarest.frequency['b'] = 0;
    expect_with("AFSC", load("ssm:variant=AFSC", false), strings("baa", "bbaa"), b_is_rarest, "1");
}

TEST(faults_reported_of_other_searches_are_absent) {
    expect_of_all((problem){"kettle", 6, "red-kettle", 9}, "");
    expect_of_all(strings("TATAT", "TATATATCTATAT"), "0 2 8");
    expect_of_all(strings("th", "north"), "3");
    expect_of_all(strings("north", "north"), "0");

    g_autofree char *cut_short = repeated("", ".", 61, "qr");
    expect_of_all(strings("qrs", cut_short), "");
    expect_of_all(strings("qrst", cut_short), "");

    g_autofree char *lane = repeated("", ".", 63, "q"), *lanes = repeated("", lane, 4, "z");
    expect_of_all(strings("qz", lanes), "255");

    g_autofree char *flawed = repeated("", "ab-", 19, "ax-"), *sound = repeated("", "ab-", 22, "");
    g_autofree char *periodic = repeated("", flawed, 5, sound);
    g_autofree char *pattern = repeated("", "ab-", 20, "ab");
    expect_of_all(strings(pattern, periodic), "300 303");

    uint8_t falling[3 * 256];
    for (size_t i = 0; i < sizeof falling; i++)
        falling[i] = (uint8_t)~i;
    expect_of_all((problem){"\x01\x00\xff", 3, falling, sizeof falling}, "254 510");

    for (size_t i = 1; i <= 130; i++) {
        g_autofree char *text = repeated("", "x", i, "k");
        expect_of_all((problem){"k\0", 2, text, i + 1}, "");
    }
}

TEST(no_match_is_lost_between_a_skip_loop_and_its_tail) {
    for (size_t before = 0; before <= 80; before++)
        for (size_t after = 0; after <= 80; after++) {
            g_autofree char *head = repeated("", "e", before, "k_lock_table");
            g_autofree char *text = repeated(head, "e", after, "");
            g_autofree char *offset = g_strdup_printf("%zu", before + 2);
            expect_of_all(strings("lock_table", text), offset);
        }
}

TEST(a_char_table_takes_patterns_over_255_bytes) {
    g_autofree char *pattern = repeated("b", "a", 255, "c");
    g_autofree char *text = repeated("", "x", 700, pattern);
    expect("tuned-bm:table=char", strings(pattern, text), "700");
    expect("quick-search:table=char", (problem){pattern + 2, 255, text, strlen(text)}, "702");
}

TEST(wide_symbols_that_share_a_slot_stay_apart) {
    const uint16_t pattern[] = {0x161, 0x261, 0x62};
    const uint16_t text[] = {0x61, 0x61, 0x62, 0x261, 0x161, 0x261, 0x62, 0x161, 0x261, 0x162};
    const problem task = {pattern, G_N_ELEMENTS(pattern), text, G_N_ELEMENTS(text)};
    expect("fjs:width=16", task, "4");
    expect("horspool:width=16,slots=65536", task, "4");
}

static void draw(sl_random *random, char *string, size_t length, const char *letters) {
    for (size_t i = 0; i < length; i++)
        string[i] = letters[sl_random_below(random, strlen(letters))];
    string[length] = '\0';
}

TEST(fjs_takes_dont_cares) {
    const sl_kernel *fjs = load("fjs", false);
    sl_hints hints = rising_hints();
    expect_with("no don't-care", fjs, strings("a?", "aba?"), hints, "2");
    hints.wildcard = '?';
    expect_with("fjs", fjs, strings("a?", "aba"), hints, "0");

    sl_random random = {1};
    for (int trial = 0; trial < 50000; trial++) {
        char pattern[9], text[41];
        draw(&random, pattern, 1 + sl_random_below(&random, 8), "aaabb?");
        draw(&random, text, sl_random_below(&random, 41), trial % 2 ? "ab" : "aaabbc?");
        g_autofree char *glob = g_strconcat(pattern, "*", NULL);
        g_autoptr(GString) expected = g_string_new("");
        for (size_t start = 0; text[start]; start++)
            if (fnmatch(glob, text + start, 0) == 0)
                g_string_append_printf(expected, "%s%zu", expected->len ? " " : "", start);
        expect_with("fjs", fjs, strings(pattern, text), hints, expected->str);
    }
}

TEST(an_invalid_combination_is_refused_with_its_reason) {
    const char *const cases[][2] = {
        {"toolkit:skip=none,shift=md2", "skip=none"},
        {"toolkit:match=rev+g,shift=d2", "failed guard"},
        {"toolkit:match=rev,shift=kmp", "match=fwd"},
        {"toolkit:shift=gd2", "match=rev"},
        {"toolkit:match=fwdm,shift=d1", "memcmp"},
        {"toolkit:skip=fast,table=char", "char table"},
        {"toolkit:skip=fast,unroll=4", "unrolled"},
        {"toolkit:skip=none,bounds=sentinel", "sentinel"},
        {"toolkit:skip=sfc,table=char", "no table"},
        {"horspool:guard=4,width=16", "width=8"},
        {"horspool:guard=4,match=rev", "match=fwd"},
        {"fjs:slots=65536", "width=16"},
        {"ssm:variant=L,bounds=sentinel", "sentinel"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(sl_variant) variant = built(cases[i][0], false);
        if (variant->code.state != SL_REFUSED || !strstr(variant->code.reason, cases[i][1]))
            fail_msg("%s is not refused for '%s'", cases[i][0], cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_counterexamples_to_the_papers_come_out_right),
        cmocka_unit_test(no_match_is_lost_before_a_sentinel_or_found_in_it),
        cmocka_unit_test(ssm_shifts_only_by_what_its_variant_knows),
        cmocka_unit_test(faults_reported_of_other_searches_are_absent),
        cmocka_unit_test(no_match_is_lost_between_a_skip_loop_and_its_tail),
        cmocka_unit_test(a_char_table_takes_patterns_over_255_bytes),
        cmocka_unit_test(wide_symbols_that_share_a_slot_stay_apart),
        cmocka_unit_test(fjs_takes_dont_cares),
        cmocka_unit_test(an_invalid_combination_is_refused_with_its_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
