/* A cell's counts under further simulated settings, which share its one timing. */
#ifndef SL_BENCH_RESULTS_SETTINGS_H
#define SL_BENCH_RESULTS_SETTINGS_H

#include "bench/results/counts.h"
#include "counters/setting.h"

typedef struct {
    sl_simulated_setting setting;
    GArray *counts;  /* of sl_metric */
    json_t *details; /* as a cell's, with the setting in details["counters"] */
} sl_setting_counts;

/* The setting that a cell's details record. It has no source if nothing was simulated. */
sl_simulated_setting sl_setting_in(const json_t *details);

/* A list is a GPtrArray of sl_setting_counts, with one for each setting. */
GPtrArray *sl_setting_list_new(void);

/* NULL if it has none with that key. */
const sl_setting_counts *sl_setting_list_find(const GPtrArray *list, const char *key);

/* From {"counts", "details"}, in place of any of that setting. False if it is no such thing. */
bool sl_setting_list_put(GPtrArray *list, const json_t *json);

/* An array of those. */
json_t *sl_setting_list_json(const GPtrArray *list);

#endif
