#include "analysis/report/overall.h"

#include "analysis/timing.h"

#include <math.h>

/* Workloads are timed in separate processes, so their errors add in quadrature. */
typedef struct {
    double logs, squared_errors;
} log_sum;

typedef struct {
    sl_standing standing;
    log_sum speedup, loss;
} tally;

static double log_error(sl_estimate estimate) {
    return log(estimate.high / estimate.low) / 2;
}

static void add(log_sum *sum, sl_estimate estimate) {
    sum->logs += log(estimate.value);
    sum->squared_errors += pow(log_error(estimate), 2);
}

static sl_estimate around(double value, double error) {
    return (sl_estimate){value, value * exp(-error), value * exp(error)};
}

static sl_estimate geometric_mean(log_sum sum, size_t count) {
    return around(exp(sum.logs / (double)count), sqrt(sum.squared_errors) / (double)count);
}

static bool has_baseline(const sl_contest *contest) {
    return sl_estimate_at(contest->rows->pdata[0], "speedup").value > 0;
}

static void count_contest(const sl_contest *contest, GHashTable *by_label, GPtrArray *tallies) {
    for (guint i = 0; i < contest->rows->len; i++) {
        const json_t *row = contest->rows->pdata[i];
        if (!sl_row_timed(row))
            continue;
        tally *sums = g_hash_table_lookup(by_label, sl_text_at(row, "label"));
        if (!sums) {
            sums = g_new0(tally, 1);
            sums->standing.row = row;
            g_hash_table_insert(by_label, (void *)sl_text_at(row, "label"), sums);
            g_ptr_array_add(tallies, sums);
        }
        sums->standing.workloads++;
        sums->standing.wins += sl_json_number_at(row, "rank") == 1;
        add(&sums->loss, sl_row_loss(contest, row));
        add(&sums->speedup, sl_estimate_at(row, "speedup"));
    }
}

static int compare_standings(const void *left, const void *right) {
    const sl_standing *a = left;
    const sl_standing *b = right;
    if (a->rank != b->rank)
        return a->rank ? -1 : 1;
    return (a->loss.value > b->loss.value) - (a->loss.value < b->loss.value);
}

static void share_ranks(GArray *standings) {
    const sl_standing *leader = NULL;
    for (guint i = 0; i < standings->len && g_array_index(standings, sl_standing, i).rank; i++) {
        sl_standing *next = &g_array_index(standings, sl_standing, i);
        const bool slower =
            !leader ||
            sl_ratio_sign(around(next->loss.value / leader->loss.value,
                                 hypot(log_error(next->loss), log_error(leader->loss)))) > 0;
        next->rank = slower ? i + 1 : leader->rank;
        if (slower)
            leader = next;
    }
}

GArray *sl_overall(const sl_view *view, size_t *workloads) {
    bool baseline_ran = false;
    for (guint i = 0; i < view->contests->len; i++) {
        const sl_contest *contest = view->contests->pdata[i];
        baseline_ran |= contest->race && has_baseline(contest);
    }
    g_autoptr(GHashTable) by_label = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) tallies = g_ptr_array_new_with_free_func(g_free);
    *workloads = 0;
    for (guint i = 0; i < view->contests->len; i++) {
        const sl_contest *contest = view->contests->pdata[i];
        if (contest->race && sl_row_timed(contest->rows->pdata[0]) &&
            has_baseline(contest) == baseline_ran) {
            count_contest(contest, by_label, tallies);
            ++*workloads;
        }
    }
    GArray *standings = g_array_new(FALSE, FALSE, sizeof(sl_standing));
    for (guint i = 0; i < tallies->len; i++) {
        const tally *sums = tallies->pdata[i];
        sl_standing standing = sums->standing;
        standing.rank = standing.workloads == *workloads;
        standing.loss = geometric_mean(sums->loss, standing.workloads);
        standing.speedup = geometric_mean(sums->speedup, standing.workloads);
        g_array_append_val(standings, standing);
    }
    g_array_sort(standings, compare_standings);
    share_ranks(standings);
    return standings;
}
