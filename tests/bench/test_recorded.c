/* From a recording to workloads: order, sizes, halves and weights. */
#include "testing.h"

#include "bench/results/workload_info.h"
#include "bench/workload/recorded.h"

#include <math.h>
#include <string.h>

static sl_recording *recording_of(const char *texts, size_t size) {
    sl_recording *recording = sl_recording_new("filter", g_bytes_new(texts, size));
    recording->wall_ns = 1e6;
    return recording;
}

static sl_needle *add_needle(sl_recording *recording, sl_libc_function function,
                             const char *pattern, const sl_sampled_call *calls, size_t count) {
    sl_needle *needle =
        sl_recording_add(recording, function, g_bytes_new(pattern, strlen(pattern)));
    g_array_append_vals(needle->sample, calls, (guint)count);
    needle->weight = 10;
    needle->calls = 10 * MAX(count, 1);
    needle->libc_ns = 1000;
    return needle;
}

static GPtrArray *replay(const sl_recording *recording, sl_sample_part part, size_t most) {
    GPtrArray *workloads = sl_recorded_workloads(recording, &(sl_conditions){0}, part, most, NULL);
    assert_non_null(workloads);
    return workloads;
}

static sl_span span_of(const sl_workload *workload, size_t index) {
    const sl_span span = g_array_index(workload->spans, sl_span, index);
    assert_true(span.at + span.bytes <= g_bytes_get_size(workload->text));
    return span;
}

static const char *text_of(const sl_workload *workload, size_t index) {
    return (const char *)g_bytes_get_data(workload->text, NULL) + span_of(workload, index).at;
}

TEST(c_strings_keep_their_order_their_nuls_and_what_they_share) {
    static const char texts[] = "not sampled\0disk QUOTA\0\0unused\0ok";
    const sl_sampled_call calls[] = {{{31, 2}, 2, 2, false},
                                     {{12, 10}, 10, 10, true},
                                     {{23, 0}, 0, 0, false},
                                     {{17, 5}, 5, 5, true}};
    g_autoptr(sl_recording) recording = recording_of(texts, sizeof texts);
    add_needle(recording, SL_STRCASESTR, "quota", calls, G_N_ELEMENTS(calls));
    g_autoptr(GPtrArray) all = replay(recording, SL_WHOLE_SAMPLE, 1);
    const sl_workload *workload = all->pdata[0];
    const char *const expected[] = {"ok", "disk QUOTA", "", "QUOTA"};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        assert_string_equal(text_of(workload, i), expected[i]);
        assert_int_equal(span_of(workload, i).bytes, strlen(expected[i]));
    }
    assert_ptr_equal(text_of(workload, 3), text_of(workload, 1) + 5);
    assert_int_equal(g_bytes_get_size(workload->text), sizeof "disk QUOTA\0\0ok");
    assert_true(workload->hints.ignore_case && workload->mode == SL_FIRST);

    g_autoptr(sl_workload_info) info = sl_workload_info_of(workload);
    assert_string_equal(info->needle, "quota");
    assert_int_equal(info->recorded.function, SL_STRCASESTR);
    assert_int_equal(info->recorded.calls, 40);
    assert_int_equal(info->text_bytes, 17);
    assert_int_equal(info->patterns, 1);
    assert_int_equal(lround(sl_calls_in_pass(info)), 4);
}

TEST(memmem_gets_a_long_text_only_after_a_match) {
    const sl_sampled_call calls[] = {
        {{0, 4}, 4, 4, false}, {{4, 4}, 2, 1000, true}, {{4, 4}, 2, 1 << 30, true}};
    g_autoptr(sl_recording) recording = recording_of("xxxxabyy", 8);
    add_needle(recording, SL_MEMMEM, "ab", calls, G_N_ELEMENTS(calls));
    g_autoptr(GPtrArray) all = replay(recording, SL_WHOLE_SAMPLE, 1);
    assert_int_equal(span_of(all->pdata[0], 0).bytes, 4);
    assert_int_equal(span_of(all->pdata[0], 1).bytes, 1000);
    assert_int_equal(span_of(all->pdata[0], 2).bytes, 4 + (128 << 10));
    assert_memory_equal(text_of(all->pdata[0], 2), "abyy", 4);
}

TEST(the_halves_share_no_call_and_each_stands_for_all) {
    enum { CALLS = 201 };
    char texts[CALLS];
    sl_sampled_call calls[CALLS];
    for (size_t i = 0; i < CALLS; i++) {
        texts[i] = (char)i;
        calls[i] = (sl_sampled_call){{i, 1}, 1, 1, false};
    }
    g_autoptr(sl_recording) recording = recording_of(texts, CALLS);
    add_needle(recording, SL_MEMMEM, "many", calls, CALLS);
    add_needle(recording, SL_MEMMEM, "one", calls, 1);
    int uses[CALLS] = {0};
    for (sl_sample_part part = SL_TRAINING_HALF; part <= SL_HELD_OUT_HALF; part++) {
        g_autoptr(GPtrArray) all = replay(recording, part, 2);
        const sl_workload *half = all->pdata[0];
        size_t next = 0;
        for (guint j = 0; j < half->jobs->len; j++) {
            assert_int_equal(g_array_index(half->jobs, sl_job, j).first_span, next);
            next += g_array_index(half->jobs, sl_job, j).span_count;
        }
        assert_int_equal(next, half->spans->len);
        for (guint i = 0; i < half->spans->len; i++)
            uses[(uint8_t)*text_of(half, i)]++;
        assert_int_equal(lround(half->recorded.weight * half->spans->len), 10 * CALLS);
        assert_false(half->recorded.whole);
        assert_true(((const sl_workload *)all->pdata[1])->recorded.whole);
    }
    for (size_t i = 0; i < CALLS; i++)
        assert_int_equal(uses[i], 1);
}

TEST(needles_with_no_sample_are_passed_over) {
    const sl_sampled_call call = {{0, 4}, 4, 4, false};
    g_autoptr(sl_recording) recording = recording_of("text", 4);
    add_needle(recording, SL_MEMMEM, "", NULL, 0);
    g_autoptr(GError) error = NULL;
    assert_null(sl_recorded_workloads(recording, &(sl_conditions){0}, SL_WHOLE_SAMPLE, 9, &error));
    assert_holds(error->message, "no call to replay");
    add_needle(recording, SL_MEMMEM, "a", &call, 1);
    add_needle(recording, SL_MEMMEM, "b", &call, 1);
    g_autoptr(GPtrArray) all = replay(recording, SL_WHOLE_SAMPLE, 1);
    assert_int_equal(all->len, 1);
    g_autoptr(sl_workload_info) info = sl_workload_info_of(all->pdata[0]);
    assert_string_equal(info->needle, "a");
    assert_int_equal(info->recorded.all_needles, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(c_strings_keep_their_order_their_nuls_and_what_they_share),
        cmocka_unit_test(memmem_gets_a_long_text_only_after_a_match),
        cmocka_unit_test(the_halves_share_no_call_and_each_stands_for_all),
        cmocka_unit_test(needles_with_no_sample_are_passed_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
