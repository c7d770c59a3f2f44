/* What must hold of the calls file's reader on any bytes. The fuzzer and a quick test share it. */
#ifndef SL_FUZZ_CALLS_FILE_H
#define SL_FUZZ_CALLS_FILE_H

#include "bench/calls/calls.h"

#include <string.h>
#include <xxhash.h>

/* With the hash that lets the reader go on to its contents. */
static inline GBytes *sealed(const void *bytes, size_t size) {
    const uint64_t hash = GUINT64_TO_LE(XXH3_64bits(bytes, size));
    GByteArray *file = g_byte_array_append(g_byte_array_new(), bytes, (guint)size);
    return g_byte_array_free_to_bytes(g_byte_array_append(file, (const void *)&hash, sizeof hash));
}

static inline bool can_be_replayed(const sl_recording *recording, const sl_needle *needle) {
    size_t size = 0;
    const char *texts = g_bytes_get_data(recording->texts, &size);
    for (guint i = 0; i < needle->sample->len; i++) {
        const sl_span text = g_array_index(needle->sample, sl_sampled_call, i).text;
        if (text.at > size || text.bytes > size - text.at || !(needle->weight > 0))
            return false;
        if (needle->function != SL_MEMMEM &&
            (text.at + text.bytes == size || texts[text.at + text.bytes] != '\0'))
            return false;
    }
    return needle->function < SL_LIBC_FUNCTIONS && needle->hits <= needle->calls &&
           needle->calls > 0 && needle->libc_ns >= 0;
}

/* It is refused with a reason, or else is safe to use and can be written again. */
static inline bool is_read_soundly(GBytes *file) {
    g_autoptr(GError) error = NULL;
    g_autoptr(sl_recording) recording = sl_recording_decode("file", file, &error);
    if (!recording)
        return error != NULL;
    for (guint i = 0; i < recording->needles->len; i++)
        if (!can_be_replayed(recording, &g_array_index(recording->needles, sl_needle, i)))
            return false;
    g_autoptr(GBytes) written = sl_recording_encode(recording);
    g_autoptr(sl_recording) again = sl_recording_decode("again", written, NULL);
    return !error && again && sl_recording_run_ns(recording) > 0;
}

#endif
