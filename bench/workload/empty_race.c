#include "bench/workload/empty_race.h"

#include "bench/input/encoding.h"
#include "bench/input/limits.h"
#include "system/quantity.h"

#include <math.h>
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

/* Marks the pattern's bytes that the text lacks. False if there is none. */
static bool mark_lacking(const sl_text *text, GBytes *pattern, bool ignore_case,
                         bool lacking[256]) {
    size_t m = 0;
    const char *bytes = g_bytes_get_data(pattern, &m);
    bool any = false;
    for (size_t j = 0; j < m; j++) {
        const uint8_t upper = (uint8_t)(ignore_case ? g_ascii_toupper(bytes[j]) : bytes[j]);
        const uint8_t lower = (uint8_t)(ignore_case ? g_ascii_tolower(bytes[j]) : bytes[j]);
        if (text->frequency[upper] == 0 && text->frequency[lower] == 0)
            any = lacking[upper] = true;
    }
    return any;
}

char *sl_lacking_bytes(const sl_text *text, const GPtrArray *patterns, bool ignore_case) {
    bool lacking[256] = {false};
    for (guint i = 0; i < patterns->len; i++)
        if (!mark_lacking(text, patterns->pdata[i], ignore_case || text->sequences, lacking))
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

static bool any_occurs(const sl_text *text, const GPtrArray *patterns, guint count,
                       bool ignore_case) {
    for (guint i = 0; i < count; i++)
        if (sl_text_holds(text, g_bytes_get_data(patterns->pdata[i], NULL),
                          g_bytes_get_size(patterns->pdata[i]), ignore_case))
            return true;
    return false;
}

static char *none_occurs(const sl_text *text, const GPtrArray *patterns, bool ignore_case) {
    const uint64_t cost = text->size + (uint64_t)CALL_BYTES * text->records->len;
    const guint sought = (guint)CLAMP(MOST_SOUGHT_BYTES / cost, 1, patterns->len);
    if (any_occurs(text, patterns, sought, ignore_case))
        return NULL;
    g_autofree char *part = searched_part(text);
    g_autofree char *where =
        text->source || text->sampled ? g_strconcat(" in ", part, NULL) : g_strdup("");
    g_autofree char *finding =
        patterns->len == 1 ? g_strconcat("the pattern does not occur", where, NULL)
                           : g_strdup_printf("none of the %s%u patterns occurs%s",
                                             sought < patterns->len ? "first " : "", sought, where);
    g_autofree char *cause = sl_unreadable_form(text);
    if (!cause && !ignore_case && any_occurs(text, patterns, sought, true))
        cause = g_strdup("the text differs in case, which --ignore-case would allow");
    if (!cause)
        cause = spreadsheet(patterns);
    if (!cause)
        cause = sl_lacking_bytes(text, patterns, ignore_case);
    return g_strjoin(": ", finding, cause, NULL);
}

char *sl_why_race_is_empty(const sl_text *text, const GPtrArray *patterns, bool ignore_case) {
    char *warning = one_value(text);
    return warning || !patterns ? warning
                                : none_occurs(text, patterns, ignore_case || text->sequences);
}
