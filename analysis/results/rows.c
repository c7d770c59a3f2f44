#include "analysis/results/rows.h"

#include "analysis/results/estimated_cycles.h"
#include "analysis/results/noise.h"
#include "analysis/stats/timing.h"

#include <math.h>

typedef struct {
    const sl_cell *cell;
    const GArray *times;
    sl_estimate time;
    double order; /* the time, free of drift between the rounds that it and the others ran */
    size_t rank;  /* 0: none */
} standing;

json_t *sl_estimate_json(sl_estimate estimate) {
    if (!isfinite(estimate.value))
        return json_null();
    return json_pack("{so so so}", "value", sl_json_number(estimate.value), "low",
                     sl_json_number(estimate.low), "high", sl_json_number(estimate.high));
}

static json_t *clock_metric(sl_estimate estimate, const char *why_absent) {
    if (!isfinite(estimate.value))
        return json_pack("{sn so}", "value", "reason", sl_json_text(why_absent));
    json_t *metric = sl_estimate_json(estimate);
    json_object_set_new(metric, "source", json_string("clock"));
    return metric;
}

static sl_estimate preparation_time(const sl_cell *cell) {
    const GArray *preparations = sl_cell_measured(cell)->preparations;
    g_autofree double *logs = g_new(double, preparations->len);
    for (guint i = 0; i < preparations->len; i++)
        logs[i] = log(g_array_index(preparations, double, i));
    return sl_exp(sl_mean(logs, preparations->len, 1));
}

static const char *reason_of(const sl_cell *cell) {
    return cell->status == SL_PENDING ? "the run ended before it was measured" : cell->reason;
}

static json_t *metrics_of(const sl_run *run, const standing *entry) {
    const sl_cell *cell = entry->cell;
    const char *untimed = cell->status == SL_OK ? "no round timed it" : reason_of(cell);
    json_t *metrics = json_pack("{so}", "time_ns", clock_metric(entry->time, untimed));
    if (cell->status != SL_OK)
        return metrics;
    json_object_set_new(metrics, "prepare_ns",
                        clock_metric(preparation_time(cell), entry->times->len
                                                                 ? "it has no separate preparation"
                                                                 : untimed));
    json_object_update_missing(metrics, cell->counts);
    json_t *cycles = sl_estimated_cycles(run, cell);
    if (cycles)
        json_object_set_new(metrics, "estimated_cycles", cycles);
    return metrics;
}

static json_t *row_of(const sl_run *run, const standing *entry, const standing *baseline,
                      double load_ns) {
    const sl_cell *cell = entry->cell;
    const bool ok = cell->status == SL_OK;
    json_t *row = json_copy(cell->variant);
    json_object_update_new(
        row,
        json_pack("{sO ss so so sI so so sI sI sI so sO so so}", "workload", cell->workload,
                  "status", sl_status_name(cell->status == SL_PENDING ? SL_SKIPPED : cell->status),
                  "reason", sl_json_text(reason_of(cell)), "matches",
                  ok ? json_integer((json_int_t)cell->matches) : json_null(), "samples",
                  (json_int_t)sl_cell_measured(cell)->samples->len, "rank",
                  entry->rank ? json_integer((json_int_t)entry->rank) : json_null(), "metrics",
                  metrics_of(run, entry), "id", (json_int_t)cell->id, "workload_id",
                  (json_int_t)cell->workload_id, "rounds", (json_int_t)sl_cell_rounds(cell),
                  "same_as", cell->same_as ? json_integer(cell->same_as->id) : json_null(),
                  "details", cell->details, "speedup",
                  baseline ? sl_estimate_json(sl_times_ratio(baseline->times, entry->times, 1))
                           : json_null(),
                  "load_limit_gbps", sl_json_number(1 / load_ns)));
    return row;
}

static int fastest_first(const void *left, const void *right) {
    const standing *a = left;
    const standing *b = right;
    if (a->order != b->order)
        return a->order < b->order ? -1 : 1;
    return a->cell->id < b->cell->id ? -1 : 1;
}

static void rank(standing *entries, size_t count) {
    const standing *most_timed = entries;
    size_t distinct = 0;
    for (const standing *entry = entries; entry < entries + count; entry++) {
        distinct += entry->times->len > 0 && !entry->cell->same_as;
        if (entry->times->len > most_timed->times->len)
            most_timed = entry;
    }
    for (standing *entry = entries; entry < entries + count; entry++)
        entry->order =
            entry->times->len ? sl_times_ratio(entry->times, most_timed->times, 1).value : INFINITY;
    qsort(entries, count, sizeof *entries, fastest_first);

    const standing *leader = entries;
    for (size_t i = 0; i < count && entries[i].times->len > 0; i++) {
        if (sl_times_are_slower(entries[i].times, leader->times, distinct - 1))
            leader = &entries[i];
        entries[i].rank = (size_t)(leader - entries) + 1;
    }
}

/* One label for the whole run: that name's own, or else that of the kernel's first variant. */
static const char *baseline_label(const sl_run *run, const char *name) {
    static const char *const keys[] = {"label", "spec", "kernel"};
    for (size_t k = 0; k < G_N_ELEMENTS(keys); k++) {
        for (guint i = 0; i < run->cells->len; i++) {
            const sl_cell *cell = run->cells->pdata[i];
            if (g_strcmp0(sl_json_string_at(cell->variant, keys[k]), name) == 0 &&
                cell->status == SL_OK && sl_cell_rounds(cell) > 0)
                return sl_json_string_at(cell->variant, "label");
        }
    }
    return NULL;
}

static const standing *find_label(const standing *entries, size_t count, const char *label) {
    for (size_t i = 0; label && i < count && entries[i].rank; i++)
        if (g_strcmp0(sl_json_string_at(entries[i].cell->variant, "label"), label) == 0)
            return &entries[i];
    return NULL;
}

json_t *sl_run_rows(const sl_run *run, const char *baseline) {
    baseline = baseline ? baseline : sl_json_string_at(run->notes, "baseline");
    baseline = baseline_label(run, baseline ? baseline : SL_USUAL_BASELINE);
    g_autoptr(GPtrArray) times = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint i = 0; i < run->workloads->len; i++)
        g_ptr_array_add(groups, g_array_new(FALSE, FALSE, sizeof(standing)));
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_cell *cell = run->cells->pdata[i];
        g_ptr_array_add(times, sl_round_times(cell));
        const standing entry = {cell, times->pdata[i], sl_times_mean(times->pdata[i]), 0, 0};
        g_array_append_val(groups->pdata[cell->workload_id], entry);
    }

    json_t *rows = json_array();
    for (guint w = 0; w < groups->len; w++) {
        const GArray *group = groups->pdata[w];
        standing *entries = (standing *)group->data;
        if (group->len == 0)
            continue;
        rank(entries, group->len);
        const standing *base = find_label(entries, group->len, baseline);
        const double load_ns = sl_gauge(run, offsetof(sl_round, load_ns), w);
        for (guint i = 0; i < group->len; i++)
            json_array_append_new(rows, row_of(run, &entries[i], base, load_ns));
    }
    return json_pack("{sO? so so so so so sb ss? so so}", "machine", run->machine, "rows", rows,
                     "command", sl_json_text(run->command), "command_line",
                     sl_json_text(run->command_line), "started", sl_json_text(run->started),
                     "version", sl_json_text(run->version), "finished", run->finished, "baseline",
                     baseline, "noise", sl_run_noise(run, times), "floor_ns",
                     sl_json_number(sl_gauge(run, offsetof(sl_round, floor_ns), SL_ANY_WORKLOAD)));
}
