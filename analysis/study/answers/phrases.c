#include "analysis/study/answers/phrases.h"

#include "system/quantity.h"

#include <math.h>

enum { MOST_LISTED = 4 };

/* To that many digits, with no exponent and no zeros at the end of a fraction. */
static char *rounded(double value, int digits) {
    const int whole = value == 0 || !isfinite(value) ? 1 : (int)floor(log10(fabs(value))) + 1;
    const int places = CLAMP(whole > 0 ? digits - whole : 2 - whole, 0, 9);
    char *text = g_strdup_printf("%.*f", places, value);
    char *end = text + strlen(text);
    while (places > 0 && end[-1] == '0')
        *--end = '\0';
    if (end[-1] == '.')
        end[-1] = '\0';
    return text;
}

static char *range(double least, double most, int digits) {
    g_autofree char *from = rounded(least, digits);
    g_autofree char *to = rounded(most, digits);
    return g_str_equal(from, to) ? g_steal_pointer(&from) : g_strconcat(from, " to ", to, NULL);
}

char *sl_say_numbers(double least, double most) {
    return range(least, most, 3);
}

static double percent(double share) {
    return round(100 * share) + 0.0; /* never -0 */
}

char *sl_say_percent(double least, double most) {
    if (least >= 0 && most > 0 && percent(most) == 0)
        return g_strdup("under 1%");
    g_autofree char *numbers = range(percent(least), percent(most), 3);
    return g_strconcat(numbers, "%", NULL);
}

typedef struct {
    const char *less;
    const char *noun;
    const char *as; /* after "times" */
} measure_words;

static char *compare(double least, double most, measure_words words) {
    if (most >= 1.995 || least < 0.05) {
        g_autofree char *multiples = range(least, most, 2);
        return g_strdup_printf("%s times %s as", multiples, words.as);
    }
    const double low = percent(least - 1);
    const double high = percent(most - 1);
    if (low == 0 && high == 0)
        return g_strdup_printf("%s %s as", least == 1 && most == 1 ? "exactly" : "about", words.as);
    if (low < 0 && high > 0)
        return g_strdup_printf("from %.0f%% %s to %.0f%% more %s than", -low, words.less, high,
                               words.noun);
    const double nearest = fmin(fabs(low), fabs(high));
    const double furthest = fmax(fabs(low), fabs(high));
    g_autofree char *numbers = range(nearest > 0 ? nearest : furthest, furthest, 3);
    return g_strdup_printf("%s%s%% %s %s than", nearest > 0 ? "" : "up to ", numbers,
                           high > 0 ? "more" : words.less, words.noun);
}

char *sl_say_time(double least, double most) {
    return compare(least, most, (measure_words){"less", "time", "as long"});
}

char *sl_say_count(double least, double most, const char *noun) {
    g_autofree char *as = g_strconcat("as many ", noun, NULL);
    return compare(least, most, (measure_words){"fewer", noun, as});
}

char *sl_say_bytes(double bytes) {
    if (bytes >= 1000)
        return sl_format_size((uint64_t)round(bytes / 1024) * 1024);
    return g_strdup_printf("%.0f bytes", bytes < 100 ? bytes : 10 * round(bytes / 10));
}

char *sl_say_list(const GPtrArray *names) {
    const guint listed = names->len > MOST_LISTED ? MOST_LISTED - 1 : names->len;
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < listed; i++) {
        if (i > 0)
            g_string_append(text, i + 1 == names->len ? " and " : ", ");
        g_string_append(text, names->pdata[i]);
    }
    if (listed < names->len)
        g_string_append_printf(text, " and %u others", names->len - listed);
    return g_string_free(text, FALSE);
}

char *sl_say_budget(double seconds) {
    return seconds <= 110 ? g_strdup_printf("%.0fs", 10 * fmax(ceil(seconds / 10), 1))
                          : g_strdup_printf("%.0fm", ceil(seconds / 60));
}
