#include "bench/workload/empty_race.h"

#include "bench/input/encoding.h"
#include "bench/input/limits.h"
#include "bench/workload/patterns.h"
#include "system/quantity.h"

#include <math.h>
#include <skiploop.h>
#include <string.h>

enum {
    LEAST_JUDGED_BYTES = 64, /* a shorter text's frequencies say little */
    MOST_NAMED_BYTES = 6,
    CALL_BYTES = 256, /* a search of a record costs about as much as this many more bytes */
};
#define NEARLY_ALL 0.9F
/* Seeking a million absent patterns would take as long as the race. */
#define MOST_SOUGHT_BYTES (8 * SL_GIB)

static void append_byte(GString *line, uint8_t byte) {
    g_string_append_printf(line, g_ascii_isgraph(byte) ? "'%c'" : "0x%02x", byte);
}

/* "the text", or the part of it that was looked at. */
static char *searched_part(const sl_text *text) {
    g_autofree char *size = sl_format_size(text->size);
    return text->source    ? g_strdup_printf("the first %s", size)
           : text->sampled ? g_strdup_printf("a sample of %s", size)
                           : g_strdup("the text");
}

static char *one_value(const sl_text *text) {
    for (size_t c = 0; c < 256 && text->size >= LEAST_JUDGED_BYTES; c++) {
        if (text->frequency[c] < NEARLY_ALL)
            continue;
        g_autofree char *part = searched_part(text);
        GString *line = g_string_new(NULL);
        g_string_printf(line, "%.0f%% of %s is one byte, ", floor(100.0 * text->frequency[c]),
                        part);
        append_byte(line, (uint8_t)c);
        if (text->source && text->source->frequency[c] < NEARLY_ALL)
            g_string_append(line, ": --text-bytes takes the start, which is unlike the rest");
        else
            g_string_append(line, ", so the results say little about other texts");
        return g_string_free(line, FALSE);
    }
    return NULL;
}

/* Two bytes drawn from compressed data are equal about once in 256 times; from base64, in 64. */
static bool looks_compressed(const sl_text *text) {
    const double n = (double)text->size;
    double equal_pairs = 0;
    for (size_t c = 0; c < 256; c++)
        equal_pairs += n * text->frequency[c] * (n * text->frequency[c] - 1);
    return text->size >= LEAST_JUDGED_BYTES && equal_pairs < n * (n - 1) / 100;
}

char *sl_unreadable_form(const sl_text *text) {
    const sl_encoding encoding = sl_encoding_of(g_bytes_get_data(text->bytes, NULL), text->size);
    if (encoding.name)
        return g_strdup_printf("the text needs converting, with 'iconv -f %s -t UTF-8'",
                               encoding.name);
    return looks_compressed(text) ? g_strdup("the text looks compressed, or else random") : NULL;
}

bool sl_text_is_nucleotides(const sl_text *text) {
    float share = 0;
    for (const char *letter = "ACGTUNacgtun\n"; *letter; letter++)
        share += text->frequency[(uint8_t)*letter];
    return (text->sequences || text->size >= LEAST_JUDGED_BYTES) && share >= NEARLY_ALL;
}

static GBytes *as_sought(const sl_text *text, GBytes *pattern) {
    return text->sequences ? sl_pattern_folded(pattern) : g_bytes_ref(pattern);
}

/* Marks the pattern's bytes that the text lacks. False if there is none. */
static bool mark_lacking(const sl_text *text, GBytes *pattern, bool lacking[256]) {
    g_autoptr(GBytes) sought = as_sought(text, pattern);
    size_t m = 0;
    const uint8_t *bytes = g_bytes_get_data(sought, &m);
    bool any = false;
    for (size_t j = 0; j < m; j++)
        if (text->frequency[bytes[j]] == 0)
            any = lacking[bytes[j]] = true;
    return any;
}

char *sl_lacking_bytes(const sl_text *text, const GPtrArray *patterns) {
    bool lacking[256] = {false};
    for (guint i = 0; i < patterns->len; i++)
        if (!mark_lacking(text, patterns->pdata[i], lacking))
            return NULL;
    g_autofree char *part = searched_part(text);
    GString *line = g_string_new(part);
    size_t named = 0;
    bool ambiguous = false;
    for (size_t c = 0; c < 256; c++) {
        ambiguous |= lacking[c] && c != 0 && strchr("RYSWKMBDHVN", (int)c);
        if (lacking[c] && named++ < MOST_NAMED_BYTES)
            append_byte(g_string_append(line, named == 1 ? " has no " : " or "), (uint8_t)c);
    }
    if (named > MOST_NAMED_BYTES)
        g_string_append_printf(line, ", and lacks %zu more", named - MOST_NAMED_BYTES);
    if (ambiguous && sl_text_is_nucleotides(text))
        g_string_append(line, ", and ambiguity codes are taken literally");
    return g_string_free(line, FALSE);
}

static bool all_hold(const GPtrArray *patterns, char separator) {
    for (guint i = 0; i < patterns->len; i++)
        if (!memchr(g_bytes_get_data(patterns->pdata[i], NULL), separator,
                    g_bytes_get_size(patterns->pdata[i])))
            return false;
    return true;
}

static char *spreadsheet(const GPtrArray *patterns) {
    for (const char *separator = ",;\t\""; *separator && patterns->len > 1; separator++)
        if (all_hold(patterns, *separator))
            return g_strdup("they look like rows of a spreadsheet, but separators, quotes and the "
                            "heading are taken literally");
    return NULL;
}

static bool occurs(const sl_text *text, GBytes *pattern) {
    g_autoptr(GBytes) sought = as_sought(text, pattern);
    sl_finder *finder = sl_finder_new(g_bytes_get_data(sought, NULL), g_bytes_get_size(sought));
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

static char *none_occurs(const sl_text *text, const GPtrArray *patterns) {
    const uint64_t cost = text->size + (uint64_t)CALL_BYTES * text->records->len;
    const guint sought = (guint)CLAMP(MOST_SOUGHT_BYTES / cost, 1, patterns->len);
    for (guint i = 0; i < sought; i++)
        if (occurs(text, patterns->pdata[i]))
            return NULL;
    g_autofree char *part = searched_part(text);
    g_autofree char *where =
        text->source || text->sampled ? g_strconcat(" in ", part, NULL) : g_strdup("");
    g_autofree char *finding =
        patterns->len == 1 ? g_strconcat("the pattern does not occur", where, NULL)
                           : g_strdup_printf("none of the %s%u patterns occurs%s",
                                             sought < patterns->len ? "first " : "", sought, where);
    g_autofree char *cause = sl_unreadable_form(text);
    if (!cause)
        cause = spreadsheet(patterns);
    if (!cause)
        cause = sl_lacking_bytes(text, patterns);
    return g_strjoin(": ", finding, cause, NULL);
}

char *sl_empty_race_warning(const sl_text *text, const GPtrArray *patterns) {
    char *warning = one_value(text);
    return warning || !patterns ? warning : none_occurs(text, patterns);
}
