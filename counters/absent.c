#include "counters/count.h"
#include "counters/hardware/events.h"
#include "counters/source.h"

#include <string.h>

static void absent_all(json_t *counts, const char *metrics, const char *reason) {
    g_auto(GStrv) names = g_strsplit(metrics, " ", -1);
    for (char **name = names; *name; name++)
        sl_count_absent(counts, *name, reason);
}

static void absent_sim(json_t *counts, const json_t *counters, const char *reason) {
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        sl_count_absent(counts, sl_events[i].metric, reason);
    absent_all(counts, "cycles dtlb_misses", "not simulated; it needs hardware counters");
    if (!json_object_get(counters, "l2"))
        sl_count_absent(counts, "l2_misses", "this CPU shows no L2 before its last level");
    else if (!json_is_true(json_object_get(counters, "count_l2")))
        sl_count_absent(counts, "l2_misses",
                        "the simulator has two levels; --events l2_misses adds a run for the L2");
}

static void absent_hardware(json_t *counts, const json_t *counters, const char *reason) {
    size_t i = 0, j = 0;
    const char *metric = NULL;
    json_t *pass = NULL, *event = NULL, *why = NULL;
    json_array_foreach(json_object_get(counters, "passes"), i, pass) {
        json_array_foreach(pass, j, event) {
            if ((metric = sl_json_string_at(event, "metric")))
                sl_count_absent(counts, metric, reason);
        }
    }
    json_object_foreach(json_object_get(counters, "absent"), metric, why) {
        sl_count_absent(counts, metric, json_string_value(why));
    }
}

json_t *sl_counters_absent(const json_t *counters, const char *reason) {
    const char *source = sl_json_string_at(counters, "source");
    json_t *counts = json_object();
    if (strcmp(source, "sim") == 0)
        absent_sim(counts, counters, reason);
    if (sl_is_hardware(source))
        absent_hardware(counts, counters, reason);
    if (strcmp(source, "model") == 0)
        absent_all(
            counts,
            "comparisons lookups shifts heavy_ops text_lookups pattern_lookups table_lookups",
            reason);
    if (json_is_true(json_object_get(counters, "locality")))
        absent_all(counts, "text_lines pattern_lines table_lines", reason);
    return counts;
}
