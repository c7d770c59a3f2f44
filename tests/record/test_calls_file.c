/* The calls file keeps its format, and damage to it is named. */
#include "fuzz/calls_file.h"
#include "system/disk/files.h"
#include "testing.h"

static GBytes *small_file(void) {
    static const char texts[] = "an error here\0all is well";
    g_autoptr(sl_recording) recording =
        sl_recording_new("filter", g_bytes_new(texts, sizeof texts));
    recording->wall_ns = 5e6;
    recording->cpu_ns = 8e6;
    for (sl_libc_function function = SL_MEMMEM; function <= SL_STRSTR; function++) {
        sl_needle *needle = sl_recording_add(recording, function, g_bytes_new("error", 5));
        const sl_sampled_call calls[] = {{{0, 13}, 8, function == SL_MEMMEM ? 900 : 13, true},
                                         {{14, 11}, 11, 11, false}};
        g_array_append_vals(needle->sample, calls, 2);
        needle->calls = 20;
        needle->hits = 10;
        needle->searched = 190;
        needle->longest = 11;
        needle->libc_ns = 400 + (int)function;
        needle->weight = 10;
    }
    return sl_recording_encode(recording);
}

static void assert_refused(GBytes *file, const char *reason) {
    g_autoptr(GError) error = NULL;
    assert_null(sl_recording_decode("x.calls", file, &error));
    assert_holds(error->message, reason);
    assert_int_equal(error->code, SL_EXIT_BAD_INPUT);
    g_bytes_unref(file);
}

TEST(it_reads_back) {
    g_autoptr(GBytes) file = small_file();
    g_autofree char *digest = sl_digest(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    assert_string_equal(digest, "bbacab8bd968276d"); /* any change needs a new format number */
    g_autoptr(sl_recording) recording = sl_recording_decode("x.calls", file, NULL);
    assert_string_equal(recording->program, "filter");
    assert_true(sl_recording_run_ns(recording) == 8e6);
    assert_int_equal(g_array_index(recording->needles, sl_needle, 0).function, SL_STRSTR);
    const sl_needle *needle = &g_array_index(recording->needles, sl_needle, 1);
    assert_true(needle->calls == 20 && needle->hits == 10 && needle->searched == 190);
    assert_true(needle->longest == 11 && needle->libc_ns == 400 && needle->weight == 10);
    const sl_sampled_call *calls = (const sl_sampled_call *)needle->sample->data;
    assert_true(calls[0].found && calls[0].searched == 8 && calls[0].given == 900);
    assert_true(!calls[1].found && calls[1].text.at == 14 && calls[1].text.bytes == 11);
}

TEST(damage_is_named) {
    g_autoptr(GBytes) file = small_file();
    const size_t size = g_bytes_get_size(file), signature = sizeof SL_CALLS_SIGNATURE;
    for (size_t kept = 0; kept < size; kept++)
        assert_refused(g_bytes_new_from_bytes(file, 0, kept),
                       kept < signature ? "is not a calls file" : "is damaged");
    for (size_t at = signature; at < size; at++) {
        uint8_t *changed = g_memdup2(g_bytes_get_data(file, NULL), size);
        changed[at] ^= 3;
        assert_refused(g_bytes_new_take(changed, size), at == signature      ? "of format 2"
                                                        : at < signature + 8 ? "of format"
                                                                             : "is damaged");
    }
}

TEST(no_byte_can_make_it_unsafe) {
    static const uint8_t values[] = {0, 1, 2, 3, 12, 26, 27, 0x7f, 0x80, 0xff};
    g_autoptr(GBytes) file = small_file();
    const size_t size = g_bytes_get_size(file) - sizeof(uint64_t);
    for (size_t at = 0; at < size; at++)
        for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
            g_autofree uint8_t *changed = g_memdup2(g_bytes_get_data(file, NULL), size);
            changed[at] = values[i];
            g_autoptr(GBytes) whole = sealed(changed, size);
            g_autoptr(GBytes) cut = sealed(changed, at + 1);
            assert_true(is_read_soundly(whole) && is_read_soundly(cut));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_reads_back),
                                       cmocka_unit_test(damage_is_named),
                                       cmocka_unit_test(no_byte_can_make_it_unsafe)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
