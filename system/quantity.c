#include "system/quantity.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

bool sl_parse_integer(const char *flag, const char *text, uint64_t least, uint64_t most,
                      uint64_t *value, GError **error) {
    guint64 parsed = 0;
    if (!g_ascii_string_to_unsigned(text, 10, least, most, &parsed, NULL))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s: '%s' is not a whole number from %" PRIu64 " to %" PRIu64, flag, text,
                       least, most);
    *value = parsed;
    return true;
}

bool sl_parse_size(const char *flag, const char *text, uint64_t *bytes, GError **error) {
    static const char prefixes[] = "KMGT";
    char *unit = NULL;
    errno = 0;
    const uint64_t number = g_ascii_strtoull(text, &unit, 10);
    const char *prefix = *unit ? strchr(prefixes, g_ascii_toupper(*unit)) : NULL;
    const int shift = prefix ? 10 * (int)(prefix - prefixes + 1) : 0;
    if (prefix)
        unit += unit[1] == 'i' ? 2 : 1;
    if (!g_ascii_isdigit(*text) || (*unit && strcmp(unit, "B") != 0))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is not a size such as 64, 4K or 1M",
                       flag, text);
    if (errno || number > (uint64_t)INT64_MAX >> shift)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s is too large", flag, text);
    *bytes = number << shift;
    return true;
}

bool sl_parse_duration(const char *flag, const char *text, double *seconds, GError **error) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}};
    char *unit = NULL;
    const double number = g_ascii_strtod(text, &unit);
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (number > 0 && number < 1e9 && strcmp(unit, units[i].name) == 0) {
            *seconds = number * units[i].seconds;
            return true;
        }
    }
    return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is not a time such as 500ms, 20s or 2m",
                   flag, text);
}

static void add_once(GArray *values, uint64_t value) {
    for (guint i = 0; i < values->len; i++)
        if (g_array_index(values, uint64_t, i) == value)
            return;
    g_array_append_val(values, value);
}

static bool add_range(GArray *values, const char *flag, const char *item, size_t most_values,
                      GError **error) {
    const char *dash = *item ? strchr(item + 1, '-') : NULL;
    g_autofree char *first = dash ? g_strndup(item, (size_t)(dash - item)) : g_strdup(item);
    uint64_t low = 0;
    uint64_t high = 0;
    if (!sl_parse_size(flag, first, &low, error) ||
        !sl_parse_size(flag, dash ? dash + 1 : first, &high, error))
        return false;
    if (low > high)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: the range %s runs backward", flag, item);
    for (uint64_t value = low; value <= high && values->len <= most_values; value++)
        add_once(values, value);
    return values->len <= most_values ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s: more than the limit of %zu values", flag,
                   most_values);
}

GArray *sl_parse_sizes(const char *flag, const char *text, size_t most_values, GError **error) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(uint64_t));
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    if (!*items) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s: the list is empty", flag);
        return NULL;
    }
    for (char **item = items; *item; item++)
        if (!add_range(values, flag, g_strstrip(*item), most_values, error))
            return NULL;
    return g_steal_pointer(&values);
}

static char *format_scaled(double value, double step, const char *const units[4], bool whole) {
    size_t unit = 0;
    for (; unit < 3 && value >= step; unit++)
        value /= step;
    const int decimals = (whole && value == trunc(value)) || value >= 100 ? 0 : value >= 10 ? 1 : 2;
    return g_strdup_printf("%.*f %s", decimals, value, units[unit]);
}

char *sl_format_size(uint64_t bytes) {
    return format_scaled((double)bytes, 1024, (const char *[]){"B", "KiB", "MiB", "GiB"}, true);
}

char *sl_format_ns(double ns) {
    return format_scaled(ns, 1000, (const char *[]){"ns", "µs", "ms", "s"}, false);
}

int sl_parse_choice(const char *flag, const char *word, const char *const *words, GError **error) {
    for (int i = 0; words[i]; i++)
        if (!word || strcmp(word, words[i]) == 0)
            return i;
    g_autofree char *known = g_strjoinv(", ", (char **)words);
    sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is not one of %s", flag, word, known);
    return -1;
}
