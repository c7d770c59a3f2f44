#include "bench/workload/patterns.h"

#include "bench/input/limits.h"
#include "system/json.h"

#include <inttypes.h>
#include <string.h>

GPtrArray *sl_patterns_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
}

bool sl_patterns_add(GPtrArray *patterns, const void *bytes, size_t size, GError **error) {
    if (size == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the pattern is empty");
    if (size > SL_MOST_PATTERN_BYTES)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "the pattern is longer than the limit of %" PRIu64 " MiB",
                       SL_MOST_PATTERN_BYTES / SL_MIB);
    if (patterns->len >= SL_MOST_PATTERNS)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "more than the limit of %" PRIu64 " patterns",
                       SL_MOST_PATTERNS);
    g_ptr_array_add(patterns, g_bytes_new(bytes, size));
    return true;
}

bool sl_patterns_add_hex(GPtrArray *patterns, const char *digits, size_t size, GError **error) {
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    for (size_t at = 0; at < size;) {
        if (digits[at] == ' ' || digits[at] == '\t' || digits[at] == ':') {
            at++;
            continue;
        }
        if (size - at > 2 && (digits[at] == '0' || digits[at] == '\\') &&
            g_ascii_tolower(digits[at + 1]) == 'x')
            at += 2;
        const int high = g_ascii_xdigit_value(digits[at]);
        const int low = at + 1 < size ? g_ascii_xdigit_value(digits[at + 1]) : -1;
        if (high < 0 || low < 0) {
            g_autofree char *pair = sl_escape_bytes(digits + at, MIN(size - at, 2));
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "bad hex: '%s' at column %zu is not a pair of hex digits", pair, at + 1);
        }
        g_byte_array_append(bytes, &(uint8_t){(uint8_t)(high * 16 + low)}, 1);
        at += 2;
    }
    return sl_patterns_add(patterns, bytes->data, bytes->len, error);
}

bool sl_patterns_add_typed(GPtrArray *patterns, char **texts, char **hexes, GError **error) {
    for (char **text = texts; text && *text; text++)
        if (!sl_patterns_add(patterns, *text, strlen(*text), error))
            return false;
    for (char **hex = hexes; hex && *hex; hex++)
        if (!sl_patterns_add_hex(patterns, *hex, strlen(*hex), error))
            return false;
    return true;
}

static int compare_lengths(const void *left, const void *right) {
    const size_t a = g_bytes_get_size(*(GBytes *const *)left);
    const size_t b = g_bytes_get_size(*(GBytes *const *)right);
    return (a > b) - (a < b);
}

/* Borrows the patterns. Those of one length keep their order. */
static GPtrArray *sorted_by_length(const GPtrArray *patterns) {
    GPtrArray *sorted = g_ptr_array_new();
    g_ptr_array_extend(sorted, (GPtrArray *)patterns, NULL, NULL);
    g_ptr_array_sort(sorted, compare_lengths);
    return sorted;
}

GPtrArray *sl_patterns_by_length(const GPtrArray *patterns) {
    g_autoptr(GPtrArray) sorted = sorted_by_length(patterns);
    GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (guint i = 0; i < sorted->len; i++) {
        if (i == 0 || compare_lengths(&sorted->pdata[i - 1], &sorted->pdata[i]) != 0)
            g_ptr_array_add(groups, sl_patterns_new());
        g_ptr_array_add(groups->pdata[groups->len - 1], g_bytes_ref(sorted->pdata[i]));
    }
    return groups;
}

GBytes *sl_pattern_folded(GBytes *pattern) {
    size_t size = 0;
    const char *bytes = g_bytes_get_data(pattern, &size);
    char *folded = g_malloc(size);
    for (size_t i = 0; i < size; i++)
        folded[i] = g_ascii_toupper(bytes[i]);
    return g_bytes_new_take(folded, size);
}
