#include "bench/results/counts.h"
#include "counters/sources.h"

#include <math.h>
#include <string.h>

sl_metric sl_exact_count(const char *metric, double value, const char *source) {
    return (sl_metric){metric, value, value, value, .source = source};
}

sl_metric sl_absent_count(const char *metric, const char *reason) {
    return (sl_metric){metric, NAN, NAN, NAN, .reason = reason};
}

static void clear_count(void *count) {
    json_decref(((sl_metric *)count)->more);
}

GArray *sl_counts_new(void) {
    GArray *counts = g_array_new(FALSE, FALSE, sizeof(sl_metric));
    g_array_set_clear_func(counts, clear_count);
    return counts;
}

const sl_metric *sl_counts_find(const GArray *counts, const char *metric) {
    for (guint i = 0; i < counts->len; i++)
        if (strcmp(g_array_index(counts, sl_metric, i).metric, metric) == 0)
            return &g_array_index(counts, sl_metric, i);
    return NULL;
}

double sl_counts_value(const GArray *counts, const char *metric) {
    const sl_metric *count = sl_counts_find(counts, metric);
    return count ? count->value : (double)NAN;
}

void sl_counts_put(GArray *counts, sl_metric count) {
    const char **const texts[] = {&count.metric, &count.source, &count.event, &count.note,
                                  &count.reason};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = g_intern_string(*texts[i]);
    json_incref(count.more);
    sl_metric *earlier = (sl_metric *)sl_counts_find(counts, count.metric);
    if (earlier) {
        clear_count(earlier);
        *earlier = count;
    } else {
        g_array_append_val(counts, count);
    }
}

void sl_counts_merge(GArray *counts, const GArray *more, bool replace) {
    for (guint i = 0; i < more->len; i++) {
        const sl_metric count = g_array_index(more, sl_metric, i);
        if (replace || !sl_counts_find(counts, count.metric))
            sl_counts_put(counts, count);
    }
}

/* False if `key` is none of its fields. */
static bool read_member(sl_metric *count, const char *key, const json_t *value) {
    const struct {
        const char *key;
        double *number;
        const char **text;
    } fields[] = {{"value", &count->value, NULL},  {"low", &count->low, NULL},
                  {"high", &count->high, NULL},    {"source", NULL, &count->source},
                  {"event", NULL, &count->event},  {"note", NULL, &count->note},
                  {"reason", NULL, &count->reason}};
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        if (strcmp(key, fields[i].key) != 0)
            continue;
        if (fields[i].text)
            *fields[i].text = json_string_value(value);
        else if (fields[i].number && json_is_number(value))
            *fields[i].number = json_number_value(value);
        return true;
    }
    return false;
}

GArray *sl_counts_from_json(const json_t *json) {
    GArray *counts = sl_counts_new();
    const char *metric = NULL, *key = NULL;
    json_t *members = NULL, *value = NULL;
    json_object_foreach((json_t *)json, metric, members) {
        sl_metric count = sl_absent_count(metric, NULL);
        json_object_foreach(members, key, value) {
            if (read_member(&count, key, value) || strcmp(key, "kind") == 0) /* which follows */
                continue;
            count.more = count.more ? count.more : json_object();
            json_object_set(count.more, key, value);
        }
        sl_counts_put(counts, count);
        clear_count(&count);
    }
    return counts;
}

static json_t *count_json(const sl_metric *count) {
    json_t *json =
        isnan(count->value)
            ? json_pack("{sn so ss*}", "value", "reason", sl_json_text(count->reason), "note",
                        count->note)
            : json_pack("{so so so ss? ss ss* ss*}", "value", sl_json_number(count->value), "low",
                        sl_json_number(count->low), "high", sl_json_number(count->high), "source",
                        count->source, "kind",
                        sl_count_kind_name(sl_count_kind_of(count->source, count->metric)), "event",
                        count->event, "note", count->note);
    json_object_update(json, count->more);
    return json;
}

json_t *sl_counts_json(const GArray *counts) {
    json_t *json = json_object();
    for (guint i = 0; i < counts->len; i++) {
        const sl_metric *count = &g_array_index(counts, sl_metric, i);
        json_object_set_new(json, count->metric, count_json(count));
    }
    return json;
}
