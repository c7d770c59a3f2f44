#include "bench/results/settings.h"

sl_simulated_setting sl_setting_in(const json_t *details) {
    const char *name = NULL;
    const json_t *counters = NULL;
    json_object_foreach(json_object_get(details, "counters"), name, counters) {
        const sl_simulated_setting setting = sl_setting_of(counters);
        /* Counts that were kept apart, under a name, are not those that the cell shows. */
        if (setting.source && !json_object_get(details, name))
            return setting;
    }
    return (sl_simulated_setting){0};
}

static void clear_counts(sl_setting_counts *one) {
    g_array_unref(one->counts);
    json_decref(one->details);
}

static void free_counts(void *one) {
    clear_counts(one);
    g_free(one);
}

GPtrArray *sl_setting_list_new(void) {
    return g_ptr_array_new_with_free_func(free_counts);
}

const sl_setting_counts *sl_setting_list_find(const GPtrArray *list, const char *key) {
    for (guint i = 0; i < list->len; i++)
        if (((const sl_setting_counts *)list->pdata[i])->setting.key == key)
            return list->pdata[i];
    return NULL;
}

bool sl_setting_list_put(GPtrArray *list, const json_t *json) {
    json_t *counts = NULL, *details = NULL;
    json_unpack((json_t *)json, "{so so}", "counts", &counts, "details", &details);
    const sl_simulated_setting setting = sl_setting_in(details);
    if (!setting.source || !json_is_object(counts))
        return false;
    sl_setting_counts *one = (sl_setting_counts *)sl_setting_list_find(list, setting.key);
    if (one)
        clear_counts(one);
    else
        g_ptr_array_add(list, one = g_new(sl_setting_counts, 1));
    *one = (sl_setting_counts){setting, sl_counts_from_json(counts), json_incref(details)};
    return true;
}

json_t *sl_setting_list_json(const GPtrArray *list) {
    json_t *array = json_array();
    for (guint i = 0; i < list->len; i++) {
        const sl_setting_counts *one = list->pdata[i];
        json_array_append_new(array, json_pack("{so sO}", "counts", sl_counts_json(one->counts),
                                               "details", one->details));
    }
    return array;
}
