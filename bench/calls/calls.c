#include "bench/calls/calls.h"

static void clear_needle(void *data) {
    sl_needle *needle = data;
    g_bytes_unref(needle->pattern);
    g_array_unref(needle->sample);
}

sl_recording *sl_recording_new(const char *program, GBytes *texts) {
    sl_recording *recording = g_new0(sl_recording, 1);
    recording->program = g_strdup(program);
    recording->texts = texts;
    recording->needles = g_array_new(FALSE, FALSE, sizeof(sl_needle));
    g_array_set_clear_func(recording->needles, clear_needle);
    return recording;
}

sl_needle *sl_recording_add(sl_recording *recording, sl_libc_function function, GBytes *pattern) {
    const sl_needle needle = {.function = function,
                              .pattern = pattern,
                              .sample = g_array_new(FALSE, FALSE, sizeof(sl_sampled_call))};
    g_array_append_val(recording->needles, needle);
    return &g_array_index(recording->needles, sl_needle, recording->needles->len - 1);
}

static int by_falling_time(const void *left, const void *right) {
    const sl_needle *a = left, *b = right;
    return (a->libc_ns < b->libc_ns) - (a->libc_ns > b->libc_ns);
}

void sl_recording_sort(sl_recording *recording) {
    g_array_sort(recording->needles, by_falling_time);
}

void sl_recording_free(sl_recording *recording) {
    if (!recording)
        return;
    g_free(recording->program);
    g_bytes_unref(recording->texts);
    g_array_unref(recording->needles);
    g_free(recording);
}

double sl_recording_run_ns(const sl_recording *recording) {
    return MAX(recording->wall_ns, recording->cpu_ns);
}
