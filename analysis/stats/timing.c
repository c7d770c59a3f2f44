/* docs/method.md gives the reasons for each step. */
#include "analysis/stats/timing.h"

#include "toolchain/catalog/variant.h"

#include <math.h>

static double log_time(const sl_cell *cell, size_t index, bool in_cycles) {
    const sl_sample *sample = &g_array_index(cell->samples, sl_sample, index);
    return log((sample->ns - sample->lost_ns) / cell->iterations /
               (in_cycles && sample->cycle_ns > 0 ? sample->cycle_ns : 1));
}

/* A part's usual log time: the mean of its samples, with disturbed ones pulled in. */
static double usual_time(const sl_cell *cell, const double *logs, size_t part) {
    const double reach = log(1.5);
    g_autofree double *own = g_new(double, cell->samples->len);
    size_t count = 0;
    for (size_t i = 0; i < cell->samples->len; i++)
        if (i % cell->steps % cell->parts == part)
            own[count++] = logs[i];
    const double median = sl_median(own, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += CLAMP(own[i], median - reach, median + reach);
    return sum / (double)count;
}

/* How far a round lay from the usual: the median at each code offset, then their mean. A part
 * weighs as much as its share of the time. NaN if no sample is chosen. */
static double round_deviation(const sl_cell *cell, const sl_sample *samples, const double *logs,
                              const double *usual, const double *weight, sl_sample_choice choice) {
    double sum = 0;
    double total_weight = 0;
    for (size_t offset = 0; offset < SL_CODE_OFFSETS; offset++) {
        double deviations[SL_ROUND_STEPS];
        double weights[SL_ROUND_STEPS];
        double offset_weight = 0;
        size_t count = 0;
        for (size_t step = 0; step < cell->steps; step++) {
            if (samples[step].offset != offset || samples[step].width < choice.least ||
                samples[step].width >= choice.below)
                continue;
            deviations[count] = logs[step] - usual[step % cell->parts];
            weights[count] = weight[step % cell->parts];
            offset_weight += weights[count++];
        }
        if (count > 0)
            sum += offset_weight * sl_weighted_median(deviations, weights, count);
        total_weight += offset_weight;
    }
    return sum / total_weight;
}

GArray *sl_round_times_of(const sl_cell *any_cell, sl_sample_choice choice) {
    const sl_cell *cell = sl_cell_measured(any_cell);
    const size_t rounds = cell->status == SL_OK ? sl_cell_rounds(cell) : 0;
    GArray *times = g_array_sized_new(FALSE, FALSE, sizeof(sl_round_time), (guint)rounds);
    if (rounds == 0)
        return times;
    g_autofree double *logs = g_new0(double, cell->samples->len);
    for (size_t i = 0; i < cell->samples->len; i++)
        logs[i] = log_time(cell, i, choice.in_cycles);
    double usual[SL_ROUND_STEPS] = {0};
    double weight[SL_ROUND_STEPS] = {0};
    double pass_ns = 0;
    for (size_t part = 0; part < cell->parts; part++) {
        usual[part] = usual_time(cell, logs, part);
        weight[part] = exp(usual[part]);
        pass_ns += weight[part];
    }
    const double sets = (double)cell->workload->rotation;
    for (size_t first = 0; first < rounds * cell->steps; first += cell->steps) {
        const sl_sample *samples = &g_array_index(cell->samples, sl_sample, first);
        const sl_round_time time = {samples->round, log(pass_ns / sets) +
                                                        round_deviation(cell, samples, logs + first,
                                                                        usual, weight, choice)};
        if (!isnan(time.log_ns))
            g_array_append_val(times, time);
    }
    return times;
}

GArray *sl_round_times(const sl_cell *cell) {
    return sl_round_times_of(cell, (sl_sample_choice){0, INFINITY, false});
}

GArray *sl_log_times(const GArray *times) {
    GArray *logs = g_array_sized_new(FALSE, FALSE, sizeof(double), times->len);
    for (guint i = 0; i < times->len; i++)
        g_array_append_val(logs, g_array_index(times, sl_round_time, i).log_ns);
    return logs;
}

sl_estimate sl_times_mean(const GArray *times) {
    g_autoptr(GArray) logs = sl_log_times(times);
    return sl_exp(sl_mean((const double *)logs->data, times->len, 1));
}

sl_estimate sl_cell_time(const sl_cell *cell) {
    g_autoptr(GArray) times = sl_round_times(cell);
    return sl_times_mean(times);
}

sl_estimate sl_times_unpaired_ratio(const GArray *left, const GArray *right, size_t comparisons) {
    g_autoptr(GArray) left_logs = sl_log_times(left);
    g_autoptr(GArray) right_logs = sl_log_times(right);
    return sl_exp(sl_mean_difference((const double *)left_logs->data, left->len,
                                     (const double *)right_logs->data, right->len, comparisons));
}

/* Of double: one for each round that they shared. */
static GArray *paired_log_ratios(const GArray *left, const GArray *right) {
    GArray *ratios = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint l = 0, r = 0; l < left->len && r < right->len;) {
        const sl_round_time a = g_array_index(left, sl_round_time, l);
        const sl_round_time b = g_array_index(right, sl_round_time, r);
        const double ratio = a.log_ns - b.log_ns;
        if (a.round == b.round)
            g_array_append_val(ratios, ratio);
        l += a.round <= b.round;
        r += b.round <= a.round;
    }
    return ratios;
}

sl_estimate sl_times_ratio(const GArray *left, const GArray *right, size_t comparisons) {
    g_autoptr(GArray) ratios = paired_log_ratios(left, right);
    return ratios->len >= 2
               ? sl_exp(sl_mean((const double *)ratios->data, ratios->len, comparisons))
               : sl_times_unpaired_ratio(left, right, comparisons);
}

GArray *sl_log_ratios(const GArray *left, const GArray *right) {
    GArray *ratios = paired_log_ratios(left, right);
    const double overall = log(sl_times_unpaired_ratio(left, right, 1).value);
    if (ratios->len < 2 && !isnan(overall))
        g_array_append_val(g_array_set_size(ratios, 0), overall);
    return ratios;
}

sl_estimate sl_cell_ratio(const sl_cell *left, const sl_cell *right, size_t comparisons) {
    g_autoptr(GArray) left_times = sl_round_times(left);
    g_autoptr(GArray) right_times = sl_round_times(right);
    return sl_times_ratio(left_times, right_times, comparisons);
}

int sl_ratio_sign(sl_estimate ratio) {
    if (ratio.low > 1 && ratio.value > SL_LEAST_EFFECT)
        return 1;
    return ratio.high < 1 && ratio.value < 1 / SL_LEAST_EFFECT ? -1 : 0;
}

/* `left`'s quickest round over `right`'s slowest. */
static double gap(const GArray *left, const GArray *right) {
    g_autoptr(GArray) left_logs = sl_log_times(left);
    g_autoptr(GArray) right_logs = sl_log_times(right);
    return exp(sl_quantile((const double *)left_logs->data, left->len, 0) -
               sl_quantile((const double *)right_logs->data, right->len, 1));
}

bool sl_times_are_slower(const GArray *left, const GArray *right, size_t comparisons) {
    const double decisive_gap = 1.5;
    return sl_ratio_sign(sl_times_ratio(left, right, comparisons)) > 0 ||
           gap(left, right) > decisive_gap;
}
