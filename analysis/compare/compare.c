#include "analysis/compare/compare.h"

#include "analysis/results/noise.h"
#include "analysis/stats/timing.h"
#include "counters/sources.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A calibration loop that moves by more has seen another machine. */
static const double machine_change = 1.05;

/* An interval covers only its own minutes. A machine that wanders between rounds wanders as far
 * between runs, so a change must show in all but this share of the pairs of their rounds. */
static const double outlying_share = 0.05;
enum { MOST_PAIRED_ROUNDS = 64 };

typedef struct {
    const sl_run *run;
    const sl_cell *cell;
    bool paired;
} side;

typedef struct {
    side before, after;
} pair;

/* Cells pair up by all that they are; then across builds; then across axes. */
enum { BY_BUILD, BY_SPEC, BY_KERNEL, LEVELS };

static char *pairing_key(const sl_cell *cell, int level) {
    const sl_variant_info *variant = cell->variant;
    const char *const keys[LEVELS] = {variant->key, variant->key_without_build, variant->kernel};
    return g_strjoin("\n", cell->workload->key, keys[level], NULL);
}

/* Where runs repeat a cell, the newest stands. */
static GArray *sides_of(const GPtrArray *runs) {
    GArray *sides = g_array_new(FALSE, FALSE, sizeof(side));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint r = runs->len; r-- > 0;) {
        const sl_run *run = runs->pdata[r];
        for (guint i = run->cells->len; i-- > 0;) {
            const side one = {run, run->cells->pdata[i], false};
            if ((one.cell->status >= SL_WRONG || sl_cell_rounds(one.cell) > 0) &&
                g_hash_table_add(seen, pairing_key(one.cell, BY_BUILD)))
                g_array_append_val(sides, one);
        }
    }
    return sides;
}

/* From each key to its one unpaired side, or to NULL if it has several. */
static GHashTable *index_sides(GArray *sides, int level) {
    GHashTable *index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < sides->len; i++) {
        side *one = &g_array_index(sides, side, i);
        if (one->paired)
            continue;
        char *key = pairing_key(one->cell, level);
        g_hash_table_insert(index, key, g_hash_table_contains(index, key) ? NULL : one);
    }
    return index;
}

static GArray *pair_up(GArray *before, GArray *after) {
    GArray *pairs = g_array_new(FALSE, FALSE, sizeof(pair));
    for (int level = 0; level < LEVELS; level++) {
        g_autoptr(GHashTable) olds = index_sides(before, level);
        g_autoptr(GHashTable) news = index_sides(after, level);
        for (guint i = after->len; i-- > 0;) {
            side *new = &g_array_index(after, side, i);
            g_autofree char *key = pairing_key(new->cell, level);
            side *old = g_hash_table_lookup(olds, key);
            if (old && g_hash_table_lookup(news, key) == new) {
                old->paired = new->paired = true;
                g_array_append_val(pairs, ((pair){*old, *new}));
            }
        }
    }
    return pairs;
}

static bool refuse(const GArray *before, const GArray *after, GError **error) {
    if (before->len == 0 || after->len == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the %s results hold no timed cell",
                       before->len ? "new" : "old");
    g_autofree char *difference =
        sl_workload_difference(g_array_index(before, side, before->len - 1).cell->workload,
                               g_array_index(after, side, after->len - 1).cell->workload);
    if (difference)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "the workloads differ, so the results cannot be compared: %s", difference);
    return sl_fail(error, SL_EXIT_BAD_INPUT,
                   "no variant of the old results has one counterpart in the new ones");
}

typedef struct {
    double least, most; /* the ratios that the machine alone may have caused */
} drift;

static drift drift_between(const pair *p) {
    static const size_t gauges[] = {offsetof(sl_round, latency_ns),
                                    offsetof(sl_round, throughput_ns)};
    drift moved = {1, 1};
    for (size_t i = 0; i < G_N_ELEMENTS(gauges); i++) {
        const double ratio = sl_gauge(p->after.run, gauges[i], p->after.cell->workload_id) /
                             sl_gauge(p->before.run, gauges[i], p->before.cell->workload_id);
        moved = (drift){fmin(moved.least, ratio), fmax(moved.most, ratio)};
    }
    return moved;
}

static sl_round gauges_in(const sl_run *run, sl_round_time time) {
    return time.round < run->rounds->len ? g_array_index(run->rounds, sl_round, time.round)
                                         : (sl_round){.latency_ns = NAN, .throughput_ns = NAN};
}

/* Whether nearly every round of `slow` took longer than every round of `quick`, by more than the
 * calibration loops of those two rounds did. */
static bool lies_above(const sl_run *slow, const GArray *slow_times, const sl_run *quick,
                       const GArray *quick_times) {
    double pairs = 0;
    double outliers = 0;
    for (guint s = 0; s < slow_times->len; s += 1 + slow_times->len / MOST_PAIRED_ROUNDS) {
        for (guint q = 0; q < quick_times->len; q += 1 + quick_times->len / MOST_PAIRED_ROUNDS) {
            const sl_round_time high = g_array_index(slow_times, sl_round_time, s);
            const sl_round_time low = g_array_index(quick_times, sl_round_time, q);
            const sl_round a = gauges_in(slow, high);
            const sl_round b = gauges_in(quick, low);
            const double machine =
                fmax(1, fmax(a.latency_ns / b.latency_ns, a.throughput_ns / b.throughput_ns));
            outliers += high.log_ns - low.log_ns <= log(machine);
            pairs++;
        }
    }
    return outliers <= outlying_share * pairs;
}

static sl_estimate scaled(sl_estimate ratio, double by) {
    return (sl_estimate){ratio.value / by, ratio.low / by, ratio.high / by};
}

/* Code that calls out may have changed with the C library. */
static bool is_same_code(const pair *p) {
    const sl_variant_info *old = p->before.cell->variant;
    return old->code_hash && g_strcmp0(old->code_hash, p->after.cell->variant->code_hash) == 0 &&
           !old->calls_out;
}

static sl_change judge(const pair *p, drift moved, size_t comparisons, double threshold) {
    g_autoptr(GArray) old = sl_round_times(p->before.cell);
    g_autoptr(GArray) new = sl_round_times(p->after.cell);
    const sl_estimate ratio = sl_times_unpaired_ratio(new, old, comparisons);
    const bool failed = p->after.cell->status != SL_OK;
    const bool slower = !is_same_code(p) && sl_ratio_sign(scaled(ratio, moved.most)) > 0 &&
                        lies_above(p->after.run, new, p->before.run, old);
    const bool faster = !is_same_code(p) && sl_ratio_sign(scaled(ratio, moved.least)) < 0 &&
                        lies_above(p->before.run, old, p->after.run, new);
    const sl_change_kind kind = failed                      ? SL_NOW_FAILS
                                : slower                    ? SL_SLOWER
                                : faster                    ? SL_FASTER
                                : sl_ratio_sign(ratio) != 0 ? SL_MACHINE_MOVED
                                                            : SL_SAME;
    const bool regression = failed ? p->before.cell->status == SL_OK
                                   : slower && ratio.value / moved.most > 1 + threshold;
    return (sl_change){p->before.cell, p->after.cell, sl_times_mean(old), sl_times_mean(new),
                       ratio,          kind,          regression};
}

static const sl_metric *count_of(const sl_cell *cell, const char *metric) {
    const sl_metric *count = sl_counts_find(cell->counts, metric);
    return count && !isnan(count->value) ? count : NULL;
}

static bool refuse_absent(const sl_cell *cell, const char *which, const char *metric,
                          GError **error) {
    const sl_metric *count = sl_counts_find(cell->counts, metric);
    return sl_fail(
        error, SL_EXIT_BAD_INPUT, "the %s results have no %s for %s at length %" PRIu64 ": %s",
        which, metric, cell->variant->label, cell->workload->length,
        count && count->reason ? count->reason : "the run's counter source does not give that");
}

/* A gate must not pass because a count is missing, nor move with a simulation's settings. */
static bool check_counts(const pair *p, const char *metric, GError **error) {
    const sl_metric *old = count_of(p->before.cell, metric), *new = count_of(p->after.cell, metric);
    if (!old || !new)
        return refuse_absent(old ? p->after.cell : p->before.cell, old ? "new" : "old", metric,
                             error);
    if (strcmp(old->source, new->source) != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "the old %s are from %s and the new from %s; run both with one --counters",
                       metric, old->source, new->source);
    const sl_count_kind kind = sl_count_kind_of(new->source, metric);
    return kind == SL_EXACT || strcmp(metric, "instructions") == 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "--metric takes instructions or another exact count, but %s from %s is %s",
                   metric, new->source, sl_count_kind_name(kind));
}

static sl_estimate count_estimate(const sl_metric *count) {
    return count ? (sl_estimate){count->value, fmin(count->low, count->value),
                                 fmax(count->high, count->value)}
                 : (sl_estimate){NAN, NAN, NAN};
}

static sl_change judge_counts(const pair *p, const char *metric, double threshold) {
    const sl_estimate old = count_estimate(count_of(p->before.cell, metric));
    const sl_estimate new = count_estimate(count_of(p->after.cell, metric));
    const sl_estimate ratio = {new.value / old.value, new.low / old.high, new.high / old.low};
    const bool failed = p->after.cell->status != SL_OK;
    const sl_change_kind kind = failed               ? SL_NOW_FAILS
                                : new.low > old.high ? SL_MORE
                                : new.high < old.low ? SL_FEWER
                                                     : SL_SAME;
    const bool regression =
        failed ? p->before.cell->status == SL_OK : kind == SL_MORE && ratio.value > 1 + threshold;
    return (sl_change){p->before.cell, p->after.cell, old, new, ratio, kind, regression};
}

static bool compare_counts(sl_comparison *comparison, const GArray *pairs, GError **error) {
    const char *metric = comparison->metric;
    for (guint i = 0; i < pairs->len; i++) {
        const pair *p = &g_array_index(pairs, pair, i);
        if (p->before.cell->status == SL_OK && p->after.cell->status == SL_OK) {
            if (!check_counts(p, metric, error))
                return false;
            comparison->source = count_of(p->after.cell, metric)->source;
        }
        const sl_change change = judge_counts(p, metric, comparison->threshold);
        g_array_append_val(comparison->changes, change);
    }
    return true;
}

static char *describe_machines(const pair *p, drift moved) {
    const char *old = sl_run_cpu(p->before.run);
    const char *new = sl_run_cpu(p->after.run);
    if (strcmp(old, new) != 0)
        return g_strdup_printf("the CPU was %s and is %s", old, new);
    const double ratio = moved.most * moved.least > 1 ? moved.most : moved.least;
    if (fabs(log(ratio)) > log(machine_change))
        return g_strdup_printf("its calibration loops took %.0f%% %s time", 100 * fabs(ratio - 1),
                               ratio > 1 ? "more" : "less");
    return NULL;
}

static void compare_times(sl_comparison *comparison, const GArray *pairs) {
    for (guint i = 0; i < pairs->len; i++) {
        const pair *p = &g_array_index(pairs, pair, i);
        const drift moved = drift_between(p);
        const sl_change change = judge(p, moved, pairs->len, comparison->threshold);
        g_array_append_val(comparison->changes, change);
        if (!comparison->machine)
            comparison->machine = describe_machines(p, moved);
    }
}

sl_comparison *sl_compare(const GPtrArray *before, const GPtrArray *after, const char *metric,
                          double threshold, GError **error) {
    g_autoptr(GArray) olds = sides_of(before);
    g_autoptr(GArray) news = sides_of(after);
    g_autoptr(GArray) pairs = pair_up(olds, news);
    if (pairs->len == 0) {
        refuse(olds, news, error);
        return NULL;
    }
    g_autoptr(sl_comparison) comparison = g_new(sl_comparison, 1);
    *comparison = (sl_comparison){.threshold = threshold,
                                  .metric = metric,
                                  .unmatched = olds->len + news->len - 2 * pairs->len,
                                  .changes = g_array_new(FALSE, FALSE, sizeof(sl_change))};
    if (!metric)
        compare_times(comparison, pairs);
    else if (!compare_counts(comparison, pairs, error))
        return NULL;
    for (guint i = 0; i < comparison->changes->len; i++)
        comparison->regressions += g_array_index(comparison->changes, sl_change, i).regression;
    return g_steal_pointer(&comparison);
}

void sl_comparison_free(sl_comparison *comparison) {
    if (!comparison)
        return;
    g_array_unref(comparison->changes);
    g_free(comparison->machine);
    g_free(comparison);
}

const char *sl_change_name(sl_change_kind kind) {
    static const char *const names[] = {"same",   "faster", "slower", "machine",
                                        "failed", "fewer",  "more"};
    return names[kind];
}

json_t *sl_comparison_json(const sl_comparison *comparison) {
    json_t *changes = json_array();
    for (guint i = 0; i < comparison->changes->len; i++) {
        const sl_change *change = &g_array_index(comparison->changes, sl_change, i);
        json_array_append_new(
            changes,
            json_pack("{ss ss sO so so so ss sb}", "old", change->before->variant->label, "new",
                      change->after->variant->label, "workload", change->after->workload->json,
                      comparison->metric ? "old_count" : "old_ns",
                      sl_estimate_json(change->old_value),
                      comparison->metric ? "new_count" : "new_ns",
                      sl_estimate_json(change->new_value), "ratio", sl_estimate_json(change->ratio),
                      "verdict", sl_change_name(change->kind), "regression", change->regression));
    }
    return json_pack("{ss* ss* sf sI sI sb so so}", "metric", comparison->metric, "source",
                     comparison->source, "threshold", comparison->threshold, "regressions",
                     (json_int_t)comparison->regressions, "unmatched",
                     (json_int_t)comparison->unmatched, "machine_changed",
                     comparison->machine != NULL, "machine", sl_json_text(comparison->machine),
                     "changes", changes);
}
