#include "analysis/results/contest.h"

#include "analysis/results/estimated_cycles.h"
#include "analysis/results/noise.h"
#include "analysis/stats/ranks.h"
#include "counters/sources.h"

#include <float.h>
#include <math.h>

static const sl_estimate unknown = {NAN, NAN, NAN};

bool sl_row_timed(const sl_row *row) {
    return row && row->rank > 0;
}

const char *sl_row_status(const sl_row *row) {
    return sl_status_name(row->cell->status == SL_PENDING ? SL_SKIPPED : row->cell->status);
}

const char *sl_row_reason(const sl_row *row) {
    return row->cell->status == SL_PENDING ? "the run ended before it was measured"
                                           : row->cell->reason;
}

static sl_metric by_the_clock(const char *metric, sl_estimate ns, const char *why_absent) {
    return isfinite(ns.value) ? (sl_metric){metric, ns.value, ns.low, ns.high, .source = "clock"}
                              : sl_absent_count(metric, why_absent);
}

static sl_estimate preparation_time(const sl_cell *cell) {
    const GArray *preparations = sl_cell_measured(cell)->preparations;
    g_autofree double *logs = g_new(double, preparations->len);
    for (guint i = 0; i < preparations->len; i++)
        logs[i] = log(g_array_index(preparations, double, i));
    return sl_exp(sl_mean(logs, preparations->len, 1));
}

static void add_metrics(const sl_run *run, sl_row *row) {
    const sl_cell *cell = row->cell;
    const char *untimed = cell->status == SL_OK ? "no round timed it" : sl_row_reason(row);
    sl_counts_put(row->metrics, by_the_clock("time_ns", row->time, untimed));
    if (cell->status != SL_OK)
        return;
    sl_counts_put(row->metrics,
                  by_the_clock("prepare_ns", preparation_time(cell),
                               row->times->len ? "it has no separate preparation" : untimed));
    sl_counts_merge(row->metrics, cell->counts, false);
    sl_add_estimated_cycles(row->metrics, run, cell);
}

static void add_times_by_state(sl_row *row, double alone_width) {
    const double least = isnan(alone_width) ? (double)INFINITY : alone_width;
    row->alone = sl_round_times_of(row->cell, (sl_sample_choice){least, INFINITY, false});
    row->shared = sl_round_times_of(
        row->cell, (sl_sample_choice){DBL_MIN, isnan(alone_width) ? 0 : least, false});
    if (isnan(alone_width) || row->times->len == 0)
        return;
    static const char never_alone[] = "the core was shared in all its samples";
    g_autoptr(GArray) cycles =
        sl_round_times_of(row->cell, (sl_sample_choice){least, INFINITY, true});
    sl_counts_put(row->metrics,
                  by_the_clock("time_alone_ns", sl_times_mean(row->alone), never_alone));
    sl_counts_put(row->metrics, by_the_clock("time_shared_ns", sl_times_mean(row->shared),
                                             "it had the core to itself in all its samples"));
    sl_counts_put(row->metrics, by_the_clock("timed_cycles", sl_times_mean(cycles), never_alone));
}

static sl_row *new_row(const sl_run *run, const sl_cell *cell, double alone_width) {
    sl_row *row = g_new(sl_row, 1);
    *row = (sl_row){.cell = cell,
                    .variant = cell->variant,
                    .times = sl_round_times(cell),
                    .speedup = unknown,
                    .metrics = sl_counts_new(),
                    .details = cell->details,
                    .setting = sl_setting_in(cell->details)};
    row->time = sl_times_mean(row->times);
    add_metrics(run, row);
    add_times_by_state(row, alone_width);
    return row;
}

static void free_row(void *data) {
    sl_row *row = data;
    g_array_unref(row->times);
    g_array_unref(row->alone);
    g_array_unref(row->shared);
    g_array_unref(row->metrics);
    g_clear_pointer(&row->others, g_ptr_array_unref);
    g_free(row);
}

/* What was measured, as by a replay, holds whatever is simulated. */
static GArray *metrics_under(const sl_row *row, const GArray *counts) {
    GArray *metrics = sl_counts_new();
    sl_counts_merge(metrics, row->metrics, true);
    for (guint i = 0; i < counts->len; i++) {
        const sl_metric count = g_array_index(counts, sl_metric, i);
        const sl_metric *first = sl_counts_find(metrics, count.metric);
        if (!count.reason || !first || !first->source ||
            sl_count_kind_of(first->source, first->metric) != SL_MEASURED)
            sl_counts_put(metrics, count);
    }
    return metrics;
}

static void add_other_settings(sl_row *row) {
    const GPtrArray *settings = row->cell->other_settings;
    GPtrArray *others = g_ptr_array_new_with_free_func(free_row);
    for (guint i = 0; row->cell->status == SL_OK && i < settings->len; i++) {
        const sl_setting_counts *simulated = settings->pdata[i];
        if (simulated->setting.key == row->setting.key)
            continue;
        sl_row *other = g_memdup2(row, sizeof *row);
        g_array_ref(other->times);
        g_array_ref(other->alone);
        g_array_ref(other->shared);
        other->metrics = metrics_under(row, simulated->counts);
        other->details = simulated->details;
        other->setting = simulated->setting;
        other->setting_number = others->len + 1;
        g_ptr_array_add(others, other);
    }
    row->others = others;
}

const sl_row *sl_row_at_setting(const sl_row *row, size_t number) {
    return number == 0 ? row : number <= row->others->len ? row->others->pdata[number - 1] : NULL;
}

static bool times_contradict_order(const GArray *rivals) {
    const sl_ranked *all = (const sl_ranked *)rivals->data;
    bool contradict = false;
    for (guint i = 1; i < rivals->len; i++)
        contradict |= ((const sl_row *)all[i].owner)->time.value <
                      ((const sl_row *)all[i - 1].owner)->time.value;
    return contradict;
}

/* A tuning drops a rival once its place is clear, and the machine drifts in the rounds that it
 * misses. This puts each time on the scale of all the rounds, by the ratio that ranks it. */
static void remove_drift(const GArray *rivals) {
    const sl_ranked *all = (const sl_ranked *)rivals->data, *most = all;
    for (guint i = 0; i < rivals->len; i++)
        most = all[i].times->len > most->times->len ? &all[i] : most;
    const double unit_ns = ((const sl_row *)most->owner)->time.value / most->order;
    for (guint i = 0; i < rivals->len && all[i].rank > 0; i++) {
        sl_row *row = all[i].owner;
        const double factor = all[i].order * unit_ns / row->time.value;
        row->time = (sl_estimate){row->time.value * factor, row->time.low * factor,
                                  row->time.high * factor};
        sl_counts_put(row->metrics, by_the_clock("time_ns", row->time, NULL));
    }
}

static GPtrArray *ranked_rows(const sl_run *run, const GPtrArray *cells, double alone_width) {
    g_autoptr(GArray) rivals = g_array_new(FALSE, FALSE, sizeof(sl_ranked));
    for (guint i = 0; i < cells->len; i++) {
        sl_row *row = new_row(run, cells->pdata[i], alone_width);
        const sl_ranked rival = {row->times, row->cell->same_as != NULL, .owner = row};
        g_array_append_val(rivals, rival);
    }
    sl_rank(rivals);
    if (g_strcmp0(run->command, "tune") == 0 && times_contradict_order(rivals))
        remove_drift(rivals);
    GPtrArray *rows = g_ptr_array_new_with_free_func(free_row);
    for (guint i = 0; i < rivals->len; i++) {
        const sl_ranked rival = g_array_index(rivals, sl_ranked, i);
        ((sl_row *)rival.owner)->rank = rival.rank;
        g_ptr_array_add(rows, rival.owner);
    }
    return rows;
}

sl_contest *sl_contest_new(const sl_run *run, const GPtrArray *cells,
                           const sl_variant_info *baseline, double alone_width) {
    const sl_cell *first = cells->pdata[0];
    sl_contest *contest = g_new(sl_contest, 1);
    *contest = (sl_contest){
        .run = run,
        .workload = first->workload,
        .rows = ranked_rows(run, cells, alone_width),
        .load_ns = sl_gauge(run, offsetof(sl_round, load_ns), first->workload_id),
        .race = g_strcmp0(run->command, "study") != 0 && first->workload->purpose == SL_FOR_RACE,
    };
    const sl_row *base = sl_contest_row(contest, baseline);
    contest->baseline = sl_row_timed(base) ? base : NULL;
    for (guint i = 0; i < contest->rows->len; i++) {
        sl_row *row = contest->rows->pdata[i];
        if (contest->baseline)
            row->speedup = sl_times_ratio(base->times, row->times, 1);
        add_other_settings(row);
    }
    return contest;
}

void sl_contest_free(sl_contest *contest) {
    if (contest)
        g_ptr_array_unref(contest->rows);
    g_free(contest);
}

const sl_row *sl_contest_winner(const sl_contest *contest) {
    return sl_row_timed(contest->rows->pdata[0]) ? contest->rows->pdata[0] : NULL;
}

const sl_row *sl_contest_row(const sl_contest *contest, const sl_variant_info *variant) {
    for (guint i = 0; variant && i < contest->rows->len; i++)
        if (((const sl_row *)contest->rows->pdata[i])->variant->key == variant->key)
            return contest->rows->pdata[i];
    return NULL;
}

sl_estimate sl_row_loss(const sl_contest *contest, const sl_row *row) {
    const sl_row *winner = contest->rows->pdata[0];
    return row == winner ? (sl_estimate){1, 1, 1} : sl_times_ratio(row->times, winner->times, 1);
}

sl_estimate sl_row_speed(const sl_row *row) {
    const sl_estimate time = row->time;
    const sl_workload_info *workload = row->cell->workload;
    const bool by_call = sl_is_timed_by_call(workload);
    const double searches = by_call ? sl_calls_in_pass(workload) : (double)workload->patterns;
    if (by_call || workload->mode == SL_FIRST)
        return (sl_estimate){time.value / searches, time.low / searches, time.high / searches};
    const double bytes = sl_searched_bytes(workload);
    return (sl_estimate){bytes / time.value, bytes / time.high, bytes / time.low};
}

const char *sl_speed_unit(const sl_workload_info *workload) {
    return sl_is_timed_by_call(workload) ? "ns a call"
           : workload->mode == SL_FIRST  ? "ns a pattern"
                                         : "GB/s";
}
