/* The model's counts, against the papers' tables and bounds. */
#include "running.h"

#include "kernels/registry.h"

static uint64_t all_lookups(const sl_model *model) {
    return model->lookups[SL_REGION_TEXT] + model->lookups[SL_REGION_PATTERN] +
           model->lookups[SL_REGION_TABLES];
}

static sl_model model_of(const sl_kernel *kernel, problem task) {
    return (sl_model){.text = {task.text, task.n * kernel->symbol_bytes},
                      .pattern = {task.pattern, task.m * kernel->symbol_bytes}};
}

/* Adds to `model` the search for every match, without its preparation. */
static void count_into(sl_model *model, const sl_kernel *kernel, problem task) {
    g_autofree void *tables = prepared(kernel, task, rising_hints());
    sl_model_attach(model);
    kernel->count(tables, task.pattern, task.m, task.text, task.n);
    sl_model_attach(NULL);
}

static sl_model counts(const sl_kernel *kernel, problem task) {
    sl_model model = model_of(kernel, task);
    count_into(&model, kernel, task);
    return model;
}

static char *published_file(const char *name) {
    g_autofree char *path =
        g_build_filename(g_getenv("SL_SOURCE"), "analysis/study/data", name, NULL);
    char *contents = NULL;
    assert_true(g_file_get_contents(path, &contents, NULL, NULL));
    return contents;
}

static json_int_t cell(const json_t *paper, const char *table, const char *row, size_t column) {
    const json_t *rows = json_object_get(json_object_get(paper, table), "rows");
    return json_integer_value(json_array_get(json_object_get(rows, row), column));
}

/* First match, preparation included. `fills` tables count 256 here and 255 in the paper. */
static void expect_scout_row(const char *row, const char *spec, json_int_t fills) {
    g_autofree char *hamlet = published_file("hamlet.txt");
    g_autofree char *json = published_file("paper-figures.json");
    g_autoptr(json_t) figures = json_loads(json, 0, NULL);
    const json_t *paper = json_object_get(figures, "scout");
    const json_t *patterns = json_object_get(json_object_get(paper, "hamlet_patterns"), "patterns");
    assert_int_equal(json_array_size(patterns), 10);
    const sl_kernel *kernel = load(spec, true);
    for (size_t i = 0; i < json_array_size(patterns); i++) {
        const json_t *entry = json_array_get(patterns, i);
        const problem task = strings(sl_json_string_at(entry, "pattern"), hamlet);
        sl_model model = model_of(kernel, task);
        sl_model_attach(&model);
        g_autofree void *tables = prepared(kernel, task, rising_hints());
        const size_t offset = kernel->first(tables, task.pattern, task.m, task.text, task.n);
        sl_model_attach(NULL);
        assert_int_equal(offset, json_integer_value(json_object_get(entry, "offset")));
        assert_int_equal(model.comparisons, cell(paper, "comparisons", row, i));
        assert_int_equal(all_lookups(&model), cell(paper, "lookups", row, i) + fills);
    }
}

TEST(the_scout_papers_tables_come_out_exactly) {
    expect_scout_row("brute-force", "brute-force", 0);
    expect_scout_row("scout", "scout", 0);
    expect_scout_row("scout-simple", "scout-simple", 0);
    expect_scout_row("horspool", "horspool:match=rev", 1);
    expect_scout_row("quick-search", "quick-search:match=rev", 1);
    expect_scout_row("boyer-moore", "toolkit:skip=none,match=rev,shift=d1", 1);
}

TEST(fjs_reaches_its_bound_on_aba) {
    const sl_kernel *fjs = load("fjs", true);
    for (size_t n = 3; n < 60; n++) {
        g_autofree char *text = repeated("", "a", n, "");
        assert_int_equal(counts(fjs, strings("aba", text)).comparisons, 3 * n - 2 * 3);
    }
}

static void spell(char *string, size_t length, unsigned bits) {
    for (size_t i = 0; i < length; i++)
        string[i] = (char)('a' + (bits >> i & 1));
}

TEST(no_short_input_passes_the_published_bounds) {
    enum { N = 12 };
    const sl_kernel *fjs = load("fjs", true);
    const sl_kernel *const within_2n[] = {load("kmp", true), load("morris-pratt", true),
                                          load("turbo-bm", true), load("kmp-skip", true),
                                          load("apostolico-giancarlo", true)};
    char pattern[N], text[N];
    for (size_t m = 1; m <= 5; m++)
        for (unsigned bits = 0; bits < 1u << (m + N - 1); bits += 3) {
            spell(text, N, bits);
            spell(pattern, m, bits >> N);
            const problem task = {pattern, m, text, N};
            assert_in_range(counts(fjs, task).comparisons, 1, 3 * (size_t)N - 2 * m);
            for (size_t i = 0; i < G_N_ELEMENTS(within_2n); i++)
                assert_in_range(counts(within_2n[i], task).comparisons, 0, 2 * N);
        }
}

static uint64_t comparisons_in_run(const char *spec, const char *pattern, const char *unit) {
    g_autofree char *text = repeated("", unit, 10000 / strlen(unit), "");
    return counts(load(spec, true), strings(pattern, text)).comparisons;
}

TEST(sundays_orders_are_not_linear) {
    g_autofree char *alternating = repeated("", "ab", 15, "aa");
    assert_in_range(comparisons_in_run("maximal-shift", alternating, "ab"), 154000, 156000);
    g_autofree char *run_then_b = repeated("", "a", 31, "b");
    assert_in_range(comparisons_in_run("optimal-mismatch", run_then_b, "a"), 159000, 161000);
    g_autofree char *run = repeated("", "a", 32, "");
    assert_int_equal(comparisons_in_run("boyer-moore", run, "a"), 32 * (10000 - 31));
}

/* The text that a search reads before it ends or hands over. */
static uint64_t text_read_within_allowance(const sl_kernel *kernel, problem task) {
    g_autofree void *tables = prepared(kernel, task, rising_hints());
    g_autofree size_t *offsets = g_new(size_t, task.n);
    sl_hits hits = sl_no_hits(SL_ALL, task.n);
    hits.offsets = offsets;
    hits.capacity = task.n;
    sl_model model = model_of(kernel, task);
    sl_model_attach(&model);
    kernel->all(tables, task.pattern, task.m, task.text, task.n, &hits);
    sl_model_attach(NULL);
    if (kernel->worst_case == SL_LINEAR)
        assert_int_equal(hits.resume, SL_NONE);
    return model.lookups[SL_REGION_TEXT];
}

/* An export's promise of linear time rests on this. A quadratic search would read 100n or more. */
TEST(a_kernel_that_is_not_marked_quadratic_is_linear_or_hands_over) {
    enum { N = 8000, HALF = 400 };
    g_autofree char *run = repeated("", "a", N, ""), *pairs = repeated("", "ab", N / 2, "");
    const char *const texts[] = {run, pairs};
    const size_t flaws[] = {0, HALF, 2 * HALF - 1, SL_NONE};
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_kernel *timed = sl_linked_kernels[i].kernel;
        if (sl_linked_kernels[i].isa || timed->uncounted || timed->worst_case == SL_QUADRATIC ||
            !sl_kernel_takes_length(timed, 2 * HALF))
            continue;
        const sl_kernel *kernel = load(timed->name, true);
        for (size_t trial = 0; trial < G_N_ELEMENTS(texts) * G_N_ELEMENTS(flaws); trial++) {
            const char *text = texts[trial % 2];
            g_autofree char *pattern = g_strndup(text, 2 * HALF);
            if (flaws[trial / 2] != SL_NONE)
                pattern[flaws[trial / 2]] ^= 'a' ^ 'b';
            const uint64_t read = text_read_within_allowance(kernel, strings(pattern, text));
            if (read > 12 * N)
                fail_msg("%s read %" G_GUINT64_FORMAT " in trial %zu", timed->name, read, trial);
        }
    }
}

typedef struct {
    sl_model model;
    size_t offset; /* of the text read just before the second shift: that window's end */
} watcher;

static void note_second_window(void *observer, sl_region region, uintptr_t address, size_t bytes) {
    (void)bytes;
    watcher *watch = observer;
    if (region == SL_REGION_TEXT && watch->model.shifts == 1)
        watch->offset = address - (uintptr_t)watch->model.text.start;
}

TEST(the_shifts_of_contention_are_hume_and_sundays) {
    const struct {
        const char *name;
        size_t distance;
    } shifts[] = {{"inc", 1}, {"d1", 8}, {"d2", 7}, {"sd1", 6}, {"md2", 4}, {"gd2", 10}};
    const problem task = strings("contention", " the throne of his kingdom for ever");
    for (size_t i = 0; i < G_N_ELEMENTS(shifts); i++) {
        g_autofree char *spec = g_strconcat("toolkit:match=rev,shift=", shifts[i].name, NULL);
        const sl_kernel *kernel = load(spec, true);
        watcher watch = {model_of(kernel, task), SL_NONE};
        watch.model.observe = note_second_window;
        watch.model.observer = &watch;
        count_into(&watch.model, kernel, task);
        assert_int_equal(watch.offset - (task.m - 1), shifts[i].distance);
    }
}

TEST(spare_unrolled_steps_count_as_shifts) {
    /* One step reaches the only "b". The shift after the match leaves the text far behind. */
    g_autofree char *text = repeated("xxab", "x", 96, "");
    const problem task = strings("ab", text);
    assert_int_equal(counts(load("tuned-bm:unroll=1", true), task).shifts, 50);
    assert_int_equal(counts(load("tuned-bm:unroll=6", true), task).shifts, 55);
}

TEST(tuned_bm_counts_as_its_point_in_the_toolkit) {
    g_autofree char *hamlet = published_file("hamlet.txt");
    const char *const settings[] = {"unroll=3", "unroll=2,table=char,bounds=sentinel"};
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        g_autofree char *own = g_strconcat("tuned-bm:", settings[i], NULL);
        g_autofree char *point = g_strconcat("toolkit:match=fwd+g,shift=md2,", settings[i], NULL);
        const sl_kernel *const kernels[] = {load(own, true), load(point, true)};
        for (size_t m = 1; m < 300; m += 1 + m / 3) {
            const size_t n = strlen(hamlet);
            g_autofree char *padded = memcpy(g_malloc(n + SL_PADDING(m)), hamlet, n);
            const problem task = {hamlet + m * 37 % (n - m), m, padded, n};
            sl_model models[2];
            for (size_t k = 0; k < 2; k++) {
                models[k] = model_of(kernels[k], task);
                sl_model_attach(&models[k]);
                g_autofree void *tables = prepared(kernels[k], task, rising_hints());
                assert_true(kernels[k]->count(tables, task.pattern, m, padded, n) > 0);
                sl_model_attach(NULL);
            }
            assert_int_equal(models[0].comparisons, models[1].comparisons);
            assert_int_equal(models[0].shifts, models[1].shifts);
            assert_memory_equal(models[0].lookups, models[1].lookups, sizeof models[0].lookups);
        }
    }
}

TEST(a_guard_is_one_comparison) {
    g_autofree char *text = repeated("", "a", 107, "");
    const problem task = strings("aaabaaaa", text);
    assert_int_equal(counts(load("brute-force", true), task).comparisons, 400);
    const sl_kernel *guarded = load("brute-force:guard=4", true);
    assert_int_equal(counts(guarded, task).comparisons, 100);
    assert_int_equal(counts(guarded, strings("aaaaaaaa", text)).comparisons, 500);
    assert_int_equal(counts(guarded, strings("aab", text)).comparisons, 3 * 105);
}

TEST(only_karp_rabin_rolls_with_heavy_operations) {
    const problem task = strings("abc", "0123456789");
    assert_int_equal(counts(load("karp-rabin", true), task).heavy_ops, 3 * 2 + 7 * 3);
    const sl_model sum = counts(load("rolling-sum", true), task);
    assert_int_equal(sum.heavy_ops, 0);
    assert_int_equal(sum.lookups[SL_REGION_TEXT], 3 + 7 * 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_scout_papers_tables_come_out_exactly),
        cmocka_unit_test(fjs_reaches_its_bound_on_aba),
        cmocka_unit_test(no_short_input_passes_the_published_bounds),
        cmocka_unit_test(sundays_orders_are_not_linear),
        cmocka_unit_test(a_kernel_that_is_not_marked_quadratic_is_linear_or_hands_over),
        cmocka_unit_test(the_shifts_of_contention_are_hume_and_sundays),
        cmocka_unit_test(spare_unrolled_steps_count_as_shifts),
        cmocka_unit_test(tuned_bm_counts_as_its_point_in_the_toolkit),
        cmocka_unit_test(a_guard_is_one_comparison),
        cmocka_unit_test(only_karp_rabin_rolls_with_heavy_operations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
