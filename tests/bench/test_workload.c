/* Workloads from flags: lengths, sizes, records, rotation and sampling. */
#include "testing.h"

#include "bench/input/limits.h"
#include "bench/text/generate.h"
#include "bench/workload/request.h"

#include <string.h>

#define LIST(...) ((char *[]){__VA_ARGS__, NULL})

static GPtrArray *make(sl_workload_request request) {
    g_autoptr(GError) error = NULL;
    GPtrArray *workloads = sl_workloads_make(&request, &error);
    if (!workloads)
        fail_msg("%s", error->message);
    return workloads;
}

static void refuses(sl_workload_request request, const char *cause) {
    g_autoptr(GError) error = NULL;
    assert_null(sl_workloads_make(&request, &error));
    assert_int_equal(sl_error_status(error), SL_EXIT_BAD_INPUT);
    if (!strstr(error->message, cause))
        fail_msg("no '%s' in: %s", cause, error->message);
}

static uint64_t number(const sl_workload *workload, const char *key) {
    g_autoptr(json_t) description = sl_workload_describe(workload);
    const json_t *value = json_object_get(description, key);
    assert_non_null(value);
    return json_is_boolean(value) ? json_is_true(value) : (uint64_t)json_integer_value(value);
}

static const char *pattern_of(const sl_workload *workload, size_t index) {
    return (const char *)g_bytes_get_data(workload->patterns, NULL) +
           g_array_index(workload->jobs, sl_job, index).pattern.at;
}

static size_t matches(const sl_workload *workload, size_t index) {
    const sl_job job = g_array_index(workload->jobs, sl_job, index);
    size_t size = 0;
    const char *text = g_bytes_get_data(workload->text, &size);
    size_t count = 0;
    for (size_t i = 0; i < job.span_count; i++) {
        const sl_span span = g_array_index(workload->spans, sl_span, job.first_span + i);
        assert_true(span.at + span.bytes <= size);
        for (size_t at = 0; at + job.pattern.bytes <= span.bytes; at++)
            count += !memcmp(text + span.at + at, pattern_of(workload, index), job.pattern.bytes);
    }
    return count;
}

TEST(default_lengths_stop_where_the_text_does) {
    g_autoptr(GPtrArray) all = make((sl_workload_request){.texts = LIST("@random:26:20")});
    assert_int_equal(all->len, 4);
    assert_int_equal(number(all->pdata[3], "length"), 16);
    assert_int_equal(number(all->pdata[3], "patterns"), 16);
    assert_int_equal(number(all->pdata[3], "text_bytes"), 20);
    assert_true(number(all->pdata[3], "repeated"));
}

TEST(short_searches_rotate_over_work_of_the_same_shape) {
    g_autoptr(GPtrArray) all = make((sl_workload_request){
        .texts = LIST("@random:26"), .text_bytes = "64,16K,2M", .lengths = "8"});
    for (guint i = 0; i < 2; i++) {
        const sl_workload *workload = all->pdata[i];
        assert_int_equal(workload->jobs->len, 16 * workload->sets);
        assert_int_equal(workload->jobs->len * number(workload, "text_bytes"), SL_ROTATION_BYTES);
        assert_false(number(workload, "repeated"));
        for (guint job = 0; job < workload->jobs->len; job++)
            assert_true(matches(workload, job) >= 1);
    }
    assert_int_equal(g_bytes_get_size(((sl_workload *)all->pdata[1])->text), 16 * SL_KIB);
    assert_int_equal(number(all->pdata[2], "rotation"), 1);
}

TEST(given_patterns_are_grouped_and_never_replaced) {
    sl_workload_request request = {.texts = LIST("@periodic:abc:30"),
                                   .patterns = LIST("abca", "bc", "cb"),
                                   .hex_patterns = LIST("61 00")};
    g_autoptr(GPtrArray) whole = make(request);
    assert_int_equal(whole->len, 2);
    assert_int_equal(number(whole->pdata[0], "patterns"), 3);
    assert_int_equal(number(whole->pdata[0], "rotation"), 1);
    assert_true(number(whole->pdata[0], "repeated"));
    assert_int_equal(matches(whole->pdata[0], 0), 10);
    assert_int_equal(matches(whole->pdata[1], 0), 9);

    request.text_bytes = "1K";
    g_autoptr(GPtrArray) sliced = make(request);
    assert_int_equal(number(sliced->pdata[1], "rotation"), 2048);
    assert_memory_equal(pattern_of(sliced->pdata[1], 2047), "abca", 4);
    request.repeat = true;
    g_autoptr(GPtrArray) repeated = make(request);
    assert_int_equal(number(repeated->pdata[1], "rotation"), 1);
}

TEST(cut_patterns_stay_within_a_line) {
    g_autoptr(GPtrArray) all = make((sl_workload_request){
        .texts = LIST("@periodic:ab\r\nvwxyz\n\n:110"), .lines = true, .lengths = "5"});
    assert_int_equal(number(all->pdata[0], "spans"), 20);
    assert_int_equal(number(all->pdata[0], "text_bytes"), 70);
    for (size_t i = 0; i < 16; i++)
        assert_memory_equal(pattern_of(all->pdata[0], i), "vwxyz", 5);
}

TEST(cut_patterns_are_whole_characters) {
    g_autoptr(GPtrArray) all =
        make((sl_workload_request){.texts = LIST("@random:1000:64K"), .lengths = "6"});
    for (size_t i = 0; i < 16; i++)
        assert_true(g_utf8_validate_len(pattern_of(all->pdata[0], i), 6, NULL));
}

TEST(absent_patterns_and_near_misses_never_match) {
    for (char **draw = LIST("absent", "near-miss"); *draw; draw++) {
        g_autoptr(GPtrArray) all = make((sl_workload_request){
            .texts = LIST("@random:4:32K"), .lengths = "2,12", .draw = *draw});
        for (guint i = 0; i < all->len; i++)
            for (guint job = 0; job < ((sl_workload *)all->pdata[i])->jobs->len; job++)
                assert_int_equal(matches(all->pdata[i], job), 0);
    }
}

TEST(planted_texts_hold_just_the_planted_matches) {
    g_autoptr(GPtrArray) dense = make((sl_workload_request){
        .texts = LIST("@density:10:1000"), .patterns = LIST("e", "aa", "abababab")});
    for (guint i = 0; i < dense->len; i++)
        for (guint job = 0; job < ((sl_workload *)dense->pdata[i])->jobs->len; job++)
            assert_int_equal(matches(dense->pdata[i], job), 100);

    g_autoptr(GPtrArray) deep = make((sl_workload_request){.texts = LIST("@depth:5000:5008")});
    assert_int_equal(deep->len, 3);
    const sl_workload *workload = deep->pdata[0];
    assert_int_equal(matches(workload, 0), 1);
    assert_memory_equal((const char *)g_bytes_get_data(workload->text, NULL) + 5000,
                        pattern_of(workload, 0), 2);
    assert_false(number(workload, "repeated"));
    refuses((sl_workload_request){.texts = LIST("@density:4"), .lengths = "4"}, "at most 3");
    refuses((sl_workload_request){.texts = LIST("@depth:2M")}, "at most 0");
}

TEST(the_seed_alone_decides_what_is_drawn) {
    sl_workload_request request = {.texts = LIST("@fibonacci:256K"), .lengths = "4,99"};
    g_autoptr(GPtrArray) both = make(request);
    request.lengths = "99";
    g_autoptr(GPtrArray) same = make(request);
    request.seed = "2";
    g_autoptr(GPtrArray) other = make(request);
    const sl_workload *expected = both->pdata[1];
    assert_memory_equal(g_bytes_get_data(expected->text, NULL), "abaababaabaababaababa", 21);
    assert_true(g_bytes_equal(expected->patterns, ((sl_workload *)same->pdata[0])->patterns));
    assert_false(g_bytes_equal(expected->patterns, ((sl_workload *)other->pdata[0])->patterns));
}

/* Each byte is its own position, in 256ths of the text. */
static sl_text *ramp(size_t size) {
    uint8_t *bytes = g_malloc(size);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(i * 256 / size);
    g_autoptr(GBytes) owned = g_bytes_new_take(bytes, size);
    return sl_text_new("ramp", owned, NULL);
}

static void assert_even(const sl_text *sample) {
    float upper_half = 0;
    for (size_t c = 128; c < 256; c++)
        upper_half += sample->frequency[c];
    assert_float_equal(upper_half, 0.5, 0.06);
    assert_int_equal(sample->records->len, 1);
    assert_non_null(strstr(sample->note, "sampled"));
}

TEST(samples_and_halves_cover_the_whole_text) {
    g_autoptr(sl_text) text = ramp(SL_MIB);
    g_autoptr(sl_text) sample = sl_text_sample(text, 100000);
    assert_in_range(sample->size, 95000, 100000);
    assert_even(sample);

    g_autoptr(sl_text) training = NULL;
    g_autoptr(sl_text) held_out = NULL;
    assert_true(sl_text_split(text, &training, &held_out));
    assert_int_equal(training->size + held_out->size, text->size);
    assert_even(training);
    assert_even(held_out);
}

TEST(a_long_stream_is_thinned_in_whole_lines) {
    const sl_load_options reading = {.lines = true, .sample_above = 64 * SL_KIB};
    g_autoptr(sl_text) text = sl_text_load("@periodic:0123456\n:4M", &reading, NULL);
    assert_in_range(text->size, 30 * SL_KIB, 64 * SL_KIB);
    assert_int_equal(text->longest, 7);
    assert_int_equal(text->size, 7 * text->records->len);
    assert_non_null(strstr(text->note, "of 3.50 MiB"));
}

TEST(bad_requests_name_their_cause) {
    char **text = LIST("@random:4:8");
    refuses((sl_workload_request){0}, "--text");
    refuses((sl_workload_request){.texts = LIST("no-such-file")}, "no-such-file");
    refuses((sl_workload_request){.texts = LIST("/dev/null")}, "empty");
    refuses((sl_workload_request){.texts = LIST("@bibel")}, "@bible");
    refuses((sl_workload_request){.texts = LIST("@random:0")}, "'0'");
    refuses((sl_workload_request){.texts = LIST("@random:4:5G")}, "limit");
    refuses((sl_workload_request){.texts = LIST("-", "-")}, "only once");
    refuses((sl_workload_request){.texts = text, .patterns = LIST("")}, "empty");
    refuses((sl_workload_request){.texts = text, .patterns = LIST("123456789")}, "longer");
    refuses((sl_workload_request){.texts = text, .hex_patterns = LIST("abc")}, "column 3");
    refuses((sl_workload_request){.texts = text, .lengths = "9"}, "longer");
    refuses((sl_workload_request){.texts = text, .lengths = "0"}, "--lengths");
    refuses((sl_workload_request){.texts = text, .lengths = "2", .patterns = LIST("a")}, "-p");
    refuses((sl_workload_request){.texts = text, .mode = "last"}, "count, first, all");
    refuses((sl_workload_request){.texts = text, .lengths = "1-4000", .text_bytes = "1-9"},
            "limit");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(default_lengths_stop_where_the_text_does),
        cmocka_unit_test(short_searches_rotate_over_work_of_the_same_shape),
        cmocka_unit_test(given_patterns_are_grouped_and_never_replaced),
        cmocka_unit_test(cut_patterns_stay_within_a_line),
        cmocka_unit_test(cut_patterns_are_whole_characters),
        cmocka_unit_test(absent_patterns_and_near_misses_never_match),
        cmocka_unit_test(planted_texts_hold_just_the_planted_matches),
        cmocka_unit_test(the_seed_alone_decides_what_is_drawn),
        cmocka_unit_test(samples_and_halves_cover_the_whole_text),
        cmocka_unit_test(a_long_stream_is_thinned_in_whole_lines),
        cmocka_unit_test(bad_requests_name_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
