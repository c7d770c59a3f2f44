#include "counters/count.h"

void sl_count_between(json_t *counts, const char *metric, double value, double low, double high,
                      const char *source, const char *event) {
    json_object_set_new(counts, metric,
                        json_pack("{so so so ss ss*}", "value", sl_json_number(value), "low",
                                  sl_json_number(low), "high", sl_json_number(high), "source",
                                  source, "event", event));
}

void sl_count_exact(json_t *counts, const char *metric, double value, const char *source,
                    const char *event) {
    sl_count_between(counts, metric, value, value, value, source, event);
}

void sl_count_absent(json_t *counts, const char *metric, const char *reason) {
    json_object_set_new(counts, metric,
                        json_pack("{sn so}", "value", "reason", sl_json_text(reason)));
}

void sl_count_all_absent(json_t *counts, const char *metrics, const char *reason) {
    g_auto(GStrv) names = g_strsplit(metrics, " ", -1);
    for (char **name = names; *name; name++)
        sl_count_absent(counts, *name, reason);
}

void sl_count_add(json_t *counts, const char *metric, const char *key, json_t *value) {
    json_object_set_new(json_object_get(counts, metric), key, value);
}

void sl_count_note(json_t *counts, const char *metric, const char *note) {
    const char *earlier = sl_json_string_at(json_object_get(counts, metric), "note");
    g_autofree char *both = earlier ? g_strconcat(earlier, "; ", note, NULL) : NULL;
    sl_count_add(counts, metric, "note", sl_json_text(both ? both : note));
}

double sl_count_value(const json_t *counts, const char *metric) {
    return sl_json_number_at(json_object_get(counts, metric), "value");
}
