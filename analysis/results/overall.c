#include "analysis/results/overall.h"

#include "analysis/stats/timing.h"

#include <math.h>

#define TAIL 0.025 /* of a 95% interval */

/* Workloads are timed in separate processes, so their variances add. The degrees of freedom are
 * Welch and Satterthwaite's. */
typedef struct {
    double logs, variance, variance_of_variance;
} log_sum;

typedef struct {
    sl_standing standing;
    log_sum speedup, loss;
} tally;

/* Adds the time of `row` over that of `rival`. */
static void add(log_sum *sum, const sl_contest *contest, const json_t *row, const json_t *rival) {
    if (!sl_row_timed(row) || !sl_row_timed(rival)) {
        sum->logs = NAN;
        return;
    }
    const sl_estimate ratio = sl_row_ratio(contest, row, rival, 1);
    const double degrees =
        fmin(sl_json_number_at(row, "rounds"), sl_json_number_at(rival, "rounds")) - 1;
    sum->logs += log(ratio.value);
    if (ratio.low == ratio.high)
        return;
    const double error =
        degrees > 0 ? log(ratio.high / ratio.value) / sl_student_t(TAIL, degrees) : NAN;
    sum->variance += pow(error, 2);
    sum->variance_of_variance += pow(error, 4) / degrees;
}

static sl_estimate geometric_mean(log_sum sum, size_t count) {
    double reach = sum.variance;
    if (sum.variance > 0)
        reach = sqrt(sum.variance) *
                sl_student_t(TAIL, pow(sum.variance, 2) / sum.variance_of_variance);
    const double n = (double)count;
    return sl_exp((sl_estimate){sum.logs / n, (sum.logs - reach) / n, (sum.logs + reach) / n});
}

static void count_contest(const sl_contest *contest, const json_t *baseline, GHashTable *by_label,
                          GPtrArray *tallies) {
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
        /* One round gives no interval, and so ties with anything. */
        sums->standing.wins +=
            i == 0 || (sl_json_number_at(row, "rank") == 1 && sl_json_number_at(row, "rounds") > 1);
        add(&sums->loss, contest, row, contest->rows->pdata[0]);
        add(&sums->speedup, contest, baseline, row);
    }
}

static int compare_tallies(const void *left, const void *right) {
    const sl_standing *a = &(*(tally *const *)left)->standing;
    const sl_standing *b = &(*(tally *const *)right)->standing;
    return (a->loss.value > b->loss.value) - (a->loss.value < b->loss.value);
}

static bool shown_slower(const tally *next, const tally *leader) {
    const log_sum gap = {next->loss.logs - leader->loss.logs,
                         next->loss.variance + leader->loss.variance,
                         next->loss.variance_of_variance + leader->loss.variance_of_variance};
    return sl_ratio_sign(geometric_mean(gap, next->standing.workloads)) > 0;
}

static GArray *rank(GPtrArray *tallies, size_t workloads) {
    size_t complete = 0;
    for (guint i = 0; i < tallies->len; i++) {
        tally *sums = tallies->pdata[i];
        complete += sums->standing.workloads == workloads;
        sums->standing.loss = geometric_mean(sums->loss, sums->standing.workloads);
        sums->standing.speedup = geometric_mean(sums->speedup, sums->standing.workloads);
    }
    g_ptr_array_sort(tallies, compare_tallies);
    GArray *standings = g_array_new(FALSE, FALSE, sizeof(sl_standing));
    /* To have run everything is no merit if no rival did. */
    const bool ranked = complete > 1;
    const tally *leader = NULL;
    size_t place = 0;
    for (guint i = 0; i < tallies->len; i++) {
        tally *next = tallies->pdata[i];
        if (next->standing.workloads == workloads && (ranked || i == 0)) {
            place++;
            if (!leader || shown_slower(next, leader)) {
                leader = next;
                next->standing.rank = place;
            }
            next->standing.rank = leader->standing.rank;
        }
        g_array_append_val(standings, next->standing);
    }
    return standings;
}

/* A tuner's races differ in their rivals, so its screens stand in for them. */
static GPtrArray *ranked_contests(const sl_view *view) {
    GPtrArray *contests = g_ptr_array_new();
    for (guint i = 0; i < view->contests->len; i++) {
        const sl_contest *race = view->contests->pdata[i];
        const sl_contest *contest = race->screen ? race->screen : race;
        if (race->race && sl_row_timed(contest->rows->pdata[0]) &&
            !g_ptr_array_find(contests, contest, NULL))
            g_ptr_array_add(contests, (void *)contest);
    }
    return contests;
}

GArray *sl_overall(const sl_view *view, size_t *workloads) {
    g_autoptr(GPtrArray) contests = ranked_contests(view);
    bool baseline_ran = false;
    for (guint i = 0; i < contests->len; i++)
        baseline_ran |= sl_row_timed(sl_row_labelled(contests->pdata[i], view->baseline));
    g_autoptr(GHashTable) by_label = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) tallies = g_ptr_array_new_with_free_func(g_free);
    *workloads = 0;
    for (guint i = 0; i < contests->len; i++) {
        const json_t *baseline = sl_row_labelled(contests->pdata[i], view->baseline);
        if (sl_row_timed(baseline) == baseline_ran) {
            count_contest(contests->pdata[i], baseline, by_label, tallies);
            ++*workloads;
        }
    }
    return rank(tallies, *workloads);
}
