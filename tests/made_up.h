/* Runs with times that the caller chooses, for the tests and the benchmark of reports. */
#ifndef SL_MADE_UP_H
#define SL_MADE_UP_H

#include "bench/results/results.h"

#include <string.h>

#define MADE_UP_ROUNDS 6
#define MADE_UP_PATTERNS 10

static inline json_t *parsed(const char *json) {
    g_autofree char *text = g_strdelimit(g_strdup(json), "'", '"');
    json_t *value = json_loads(text, 0, NULL);
    g_assert_nonnull(value);
    return value;
}

static inline GPtrArray *no_runs(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)sl_run_free);
}

static inline sl_run *add_run(GPtrArray *runs, const char *command, const char *cpu,
                              const char *id) {
    sl_run *run = sl_run_new();
    run->uuid = g_strdup_printf("run-%u", runs->len);
    run->plan = g_strdup(run->uuid);
    run->command = g_strdup(command);
    run->command_line = g_strdup_printf("skiploop %s", command);
    run->started = g_strdup_printf("2020-01-%02uT12:00:00Z", runs->len + 1);
    run->version = g_strdup("0.0.0");
    run->finished = true;
    run->machine = json_pack("{ss ss ss so}", "id", id, "cpu", cpu, "architecture", "made-up",
                             "caches", parsed("[{'level': 1, 'bytes': 32768, 'ways': 8}]"));
    g_ptr_array_add(runs, run);
    return run;
}

/* `changes`, which it takes, replaces members of the description. */
static inline sl_workload_info *made_up_workload(const char *text, int bytes, int length,
                                                 json_t *changes) {
    json_t *workload = json_pack(
        "{ss ss ss si si si si ss ss ss si si si}", "text", text, "text_hash", text, "work_hash",
        "", "text_bytes", bytes, "length", length, "shortest", length, "patterns", MADE_UP_PATTERNS,
        "mode", "count", "prepare", "each", "cache", "warm", "seed", 1, "spans", 1, "rotation", 1);
    json_object_update_new(workload, changes);
    return sl_workload_info_from_json(workload);
}

/* Later cells belong to it. */
static inline void add_workload_with(sl_run *run, const char *text, int bytes, int length,
                                     json_t *changes) {
    const uint32_t id = sl_run_add_workload(run, made_up_workload(text, bytes, length, changes));
    for (uint32_t i = 0; i < MADE_UP_ROUNDS; i++) {
        const sl_round round = {.id = id * MADE_UP_ROUNDS + i,
                                .workload_id = id,
                                .latency_ns = 0.3,
                                .throughput_ns = 0.4,
                                .floor_ns = 2,
                                .load_ns = 0.0125};
        g_array_append_val(run->rounds, round);
    }
}

static inline void add_workload(sl_run *run, const char *text, int bytes, int length) {
    add_workload_with(run, text, bytes, length, NULL);
}

/* `label` is "kernel" or "kernel:axis=value,...". */
static inline sl_variant_info *made_up_variant(const char *label, json_t *changes) {
    g_auto(GStrv) words = g_strsplit_set(label, ":=,", -1);
    json_t *axes = json_object();
    for (char **word = words + 1; word[0] && word[1]; word += 2)
        json_object_set_new(axes, word[0], json_string(word[1]));
    json_t *variant = json_pack("{ss ss ss ss ss so s[] s{ss ss ss ss ss}}", "kernel", words[0],
                                "family", "made-up", "origin", "skiploop", "label", label, "spec",
                                label, "axes", axes, "notes", "build", "cc", "gcc", "opt", "O2",
                                "march", "base", "cflags", "", "code_hash", label);
    if (changes)
        json_object_update_recursive(variant, changes);
    json_decref(changes);
    return sl_variant_info_from_json(variant);
}

/* Rounds alternate 0.5% above and below `ns`, out of step from one cell to the next.
 * With an `ns` of 0 the cell is skipped. */
static inline sl_cell *add_cell_with(sl_run *run, const char *label, double ns, json_t *changes) {
    sl_cell *cell = sl_run_add_cell(run, run->workloads->len - 1, made_up_variant(label, changes));
    if (ns == 0) {
        sl_cell_set_status(cell, SL_SKIPPED, g_strdup("it declines this length"));
        return cell;
    }
    cell->status = SL_OK;
    for (uint32_t i = 0; i < MADE_UP_ROUNDS * SL_ROUND_STEPS; i++) {
        const uint32_t round = i / SL_ROUND_STEPS;
        const sl_sample sample = {.round = cell->workload_id * MADE_UP_ROUNDS + round,
                                  .position = cell->id * SL_ROUND_STEPS + i % SL_ROUND_STEPS,
                                  .step = (uint8_t)(i % SL_ROUND_STEPS),
                                  .offset = (uint8_t)(i % 4),
                                  .ns = (round + cell->id) % 2 ? ns * 1.005 : ns / 1.005};
        g_array_append_val(cell->samples, sample);
    }
    return cell;
}

static inline sl_cell *add_cell(sl_run *run, const char *label, double ns) {
    return add_cell_with(run, label, ns, NULL);
}

static inline void add_count(sl_cell *cell, const char *name, double value, const char *source) {
    sl_counts_put(cell->counts, sl_exact_count(name, value, source));
}

/* The core's width beside its even and its odd samples, at a cycle a nanosecond. */
static inline void set_widths(const sl_cell *cell, double even, double odd) {
    for (guint i = 0; i < cell->samples->len; i++) {
        g_array_index(cell->samples, sl_sample, i).width = i % 2 ? odd : even;
        g_array_index(cell->samples, sl_sample, i).cycle_ns = 1;
    }
}

#endif
