#include "bench/text/text.h"

#include "bench/input/limits.h"
#include "bench/text/builtin.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <skiploop.h>
#include <string.h>
#include <xxhash.h>

static bool starts_as_utf8(const char *bytes, size_t size) {
    const char *const end = bytes + MIN(size, SL_MIB);
    const char *valid = NULL;
    g_utf8_validate_len(bytes, (gsize)(end - bytes), &valid);
    if (end - valid > 3) /* more than a character that was cut */
        return false;
    for (; bytes < valid; bytes++)
        if (*bytes & 0x80)
            return true;
    return false;
}

sl_text *sl_text_new(const char *name, GBytes *bytes, GArray *records) {
    sl_text *text = g_rc_box_new0(sl_text);
    const void *data = g_bytes_get_data(bytes, &text->size);
    text->name = g_strdup(name);
    text->bytes = g_bytes_ref(bytes);
    text->records = records ? g_array_ref(records) : g_array_new(FALSE, FALSE, sizeof(sl_span));
    if (!records && text->size > 0)
        g_array_append_vals(text->records, &(sl_span){0, text->size}, 1);
    for (guint i = 0; i < text->records->len; i++)
        text->longest = MAX(text->longest, g_array_index(text->records, sl_span, i).bytes);
    text->utf8 = text->size > 0 && starts_as_utf8(data, text->size);
    text->hash = XXH3_64bits(data, text->size);
    sl_count_frequencies(bytes, text->frequency);
    return text;
}

bool sl_text_fits(const sl_text *text, size_t length, GError **error) {
    return length <= text->longest ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "a pattern of %zu bytes is longer than %s %s (%zu bytes)", length,
                   text->records->len > 1 ? "the longest record or line of" : "the text",
                   text->name, text->longest);
}

bool sl_text_holds(const sl_text *text, const void *pattern, size_t m, bool ignore_case) {
    sl_finder *finder = (ignore_case ? sl_finder_new_caseless : sl_finder_new)(pattern, m);
    if (!finder)
        g_error("out of memory");
    const uint8_t *bytes = g_bytes_get_data(text->bytes, NULL);
    bool found = false;
    for (guint i = 0; i < text->records->len && !found; i++) {
        const sl_span record = g_array_index(text->records, sl_span, i);
        found = sl_finder_find(finder, bytes + record.at, record.bytes) != NULL;
    }
    sl_finder_free(finder);
    return found;
}

/* The index of the record that holds the byte `at`. */
static size_t record_at(const sl_text *text, size_t at) {
    size_t low = 0;
    for (size_t high = text->records->len; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (g_array_index(text->records, sl_span, middle).at <= at)
            low = middle;
        else
            high = middle;
    }
    return low;
}

void sl_text_records_in(const sl_text *text, sl_span range, size_t origin, GArray *spans) {
    const uint64_t end = range.at + range.bytes;
    for (size_t i = record_at(text, range.at), at = range.at; at < end; i++) {
        const sl_span record = g_array_index(text->records, sl_span, i);
        const sl_span span = {at - origin, MIN(end, record.at + record.bytes) - at};
        g_array_append_val(spans, span);
        at += span.bytes;
    }
}

static sl_text *made_from(const sl_text *text, GBytes *bytes, GArray *records) {
    sl_text *made = sl_text_new(text->name, bytes, records);
    made->note = g_strdup(text->note);
    made->sequences = text->sequences;
    made->mixed = text->mixed;
    made->utf8 = text->utf8;
    return made;
}

sl_text *sl_text_slice(sl_text *text, size_t at, size_t bytes) {
    g_assert(at <= text->size && bytes <= text->size - at);
    if (bytes == text->size)
        return sl_text_ref(text);
    g_autoptr(GBytes) part = g_bytes_new_from_bytes(text->bytes, at, bytes);
    g_autoptr(GArray) records = g_array_new(FALSE, FALSE, sizeof(sl_span));
    sl_text_records_in(text, (sl_span){at, bytes}, at, records);
    sl_text *slice = made_from(text, part, records);
    slice->source = sl_text_ref(text);
    slice->at = at;
    return slice;
}

sl_text *sl_text_repeat(const sl_text *text, size_t bytes, GError **error) {
    const bool joined = text->records->len == 1;
    if (!joined && (bytes + text->size - 1) / text->size * text->records->len > SL_MOST_RECORDS) {
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "%s, repeated to %zu bytes, passes the limit of %" PRIu64 " records", text->name,
                bytes, SL_MOST_RECORDS);
        return NULL;
    }
    if (!sl_check_memory(text->name, bytes, error))
        return NULL;
    uint8_t *copies = g_malloc(bytes);
    g_autoptr(GBytes) all = g_bytes_new_take(copies, bytes);
    g_autoptr(GArray) records = joined ? NULL : g_array_new(FALSE, FALSE, sizeof(sl_span));
    for (size_t at = 0; at < bytes; at += text->size) {
        const sl_span start = {0, MIN(text->size, bytes - at)};
        memcpy(copies + at, g_bytes_get_data(text->bytes, NULL), start.bytes);
        if (records)
            sl_text_records_in(text, start, -at, records);
    }
    sl_text *repeated = made_from(text, all, records);
    g_autofree char *size = sl_format_size(text->size);
    sl_note_add(&repeated->note, "its %s are repeated", size);
    repeated->period = text->size;
    return repeated;
}

sl_text *sl_text_ref(sl_text *text) {
    return g_rc_box_acquire(text);
}

static void clear(void *data) {
    sl_text *text = data;
    g_free(text->name);
    g_free(text->note);
    g_bytes_unref(text->bytes);
    g_array_unref(text->records);
    sl_text_unref(text->source);
}

void sl_text_unref(sl_text *text) {
    if (text)
        g_rc_box_release_full(text, clear);
}

void sl_count_frequencies(GBytes *text, float frequency[256]) {
    size_t size = 0;
    const uint8_t *bytes = g_bytes_get_data(text, &size);
    uint64_t counts[256] = {0};
    for (size_t i = 0; i < size; i++)
        counts[bytes[i]]++;
    for (size_t c = 0; c < 256; c++)
        frequency[c] = (float)((double)counts[c] / (double)MAX(size, 1));
}
