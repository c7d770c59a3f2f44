#include "analysis/views/overall.h"

#include "analysis/stats/geometric_mean.h"
#include "analysis/stats/ranks.h"

typedef struct {
    sl_standing standing;
    sl_geometric_mean time, speedup, loss;
    GArray *sweeps; /* of sl_round_time: `time`, as if all its workloads were one */
} tally;

static void free_tally(void *data) {
    tally *sums = data;
    sl_geometric_mean_clear(&sums->time);
    sl_geometric_mean_clear(&sums->speedup);
    sl_geometric_mean_clear(&sums->loss);
    g_clear_pointer(&sums->sweeps, g_array_unref);
    g_free(sums);
}

static void add(sl_geometric_mean *mean, GArray *taken) {
    g_autoptr(GArray) factor = taken;
    sl_geometric_mean_add(mean, factor, 1);
}

static void count_contest(const sl_contest *contest, GHashTable *by_variant, GPtrArray *tallies) {
    for (guint i = 0; i < contest->rows->len && sl_row_timed(contest->rows->pdata[i]); i++) {
        const sl_row *row = contest->rows->pdata[i];
        tally *sums = g_hash_table_lookup(by_variant, row->variant->key);
        if (!sums) {
            sums = g_new0(tally, 1);
            sums->standing.row = row;
            g_hash_table_insert(by_variant, (void *)row->variant->key, sums);
            g_ptr_array_add(tallies, sums);
        }
        sums->standing.workloads++;
        sums->standing.wins += row->rank == 1;
        add(&sums->time, sl_log_times(row->times));
        add(&sums->loss, sl_log_ratios(row->times, sl_contest_winner(contest)->times));
        if (contest->baseline)
            add(&sums->speedup, sl_log_ratios(contest->baseline->times, row->times));
    }
}

/* A variant's time over its own has no doubt in it, however few the rounds. */
static sl_estimate settled(const sl_geometric_mean *mean) {
    const sl_estimate estimate = sl_geometric_mean_estimate(mean);
    return estimate.value == 1 ? (sl_estimate){1, 1, 1} : estimate;
}

/* Its sweeps go by the rounds of its first workload, so that rivals pair as they do there. */
static void settle(tally *sums) {
    sums->standing.loss = settled(&sums->loss);
    sums->standing.speedup = settled(&sums->speedup);
    g_autoptr(GArray) logs = sl_geometric_mean_rounds(&sums->time);
    sums->sweeps = g_array_set_size(g_array_copy(sums->standing.row->times), logs->len);
    for (guint i = 0; i < logs->len; i++)
        g_array_index(sums->sweeps, sl_round_time, i).log_ns = g_array_index(logs, double, i);
}

static void insert_by_loss(GArray *standings, sl_standing standing) {
    guint at = 0;
    while (at < standings->len &&
           g_array_index(standings, sl_standing, at).loss.value <= standing.loss.value)
        at++;
    g_array_insert_val(standings, at, standing);
}

static GArray *rank(const GPtrArray *tallies, size_t workloads) {
    g_autoptr(GArray) complete = g_array_new(FALSE, FALSE, sizeof(sl_ranked));
    for (guint i = 0; i < tallies->len; i++) {
        tally *sums = tallies->pdata[i];
        settle(sums);
        const sl_ranked rival = {sums->sweeps, sums->standing.row->cell->same_as != NULL,
                                 .owner = sums};
        if (sums->standing.workloads == workloads)
            g_array_append_val(complete, rival);
    }
    sl_rank(complete);
    GArray *standings = g_array_new(FALSE, FALSE, sizeof(sl_standing));
    for (guint i = 0; i < complete->len; i++) {
        const sl_ranked rival = g_array_index(complete, sl_ranked, i);
        sl_standing standing = ((const tally *)rival.owner)->standing;
        standing.rank = rival.rank;
        g_array_append_val(standings, standing);
    }
    for (guint i = 0; i < tallies->len; i++)
        if (((const tally *)tallies->pdata[i])->standing.workloads < workloads)
            insert_by_loss(standings, ((const tally *)tallies->pdata[i])->standing);
    /* To have run everything is no merit if no rival did. */
    for (guint i = 1; complete->len == 1 && i < standings->len; i++)
        g_array_index(standings, sl_standing, i).rank = 0;
    return standings;
}

/* A tuner's races differ in their rivals, so its screens stand in for them. */
static GPtrArray *ranked_contests(const sl_view *view) {
    GPtrArray *contests = g_ptr_array_new();
    for (guint i = 0; i < view->contests->len; i++) {
        const sl_contest *race = view->contests->pdata[i];
        const sl_contest *contest = race->screen ? race->screen : race;
        if (race->race && sl_contest_winner(contest) && !g_ptr_array_find(contests, contest, NULL))
            g_ptr_array_add(contests, (void *)contest);
    }
    return contests;
}

GArray *sl_overall(const sl_view *view, size_t *workloads) {
    g_autoptr(GPtrArray) contests = ranked_contests(view);
    bool baseline_ran = false;
    for (guint i = 0; i < contests->len; i++)
        baseline_ran |= ((const sl_contest *)contests->pdata[i])->baseline != NULL;
    g_autoptr(GHashTable) by_variant = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) tallies = g_ptr_array_new_with_free_func(free_tally);
    *workloads = 0;
    for (guint i = 0; i < contests->len; i++) {
        const sl_contest *contest = contests->pdata[i];
        if ((contest->baseline != NULL) == baseline_ran) {
            count_contest(contest, by_variant, tallies);
            ++*workloads;
        }
    }
    return rank(tallies, *workloads);
}
