#include "analysis/results/noise.h"

#include "analysis/stats/timing.h"

#include <math.h>
#include <string.h>

static const double most_spread = 0.05;
static const double most_preempted = 0.05;
static const double most_drift = 0.15;

GArray *sl_gauge_readings(const sl_run *run, size_t gauge, uint32_t workload) {
    GArray *readings = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < run->rounds->len; i++) {
        const sl_round *round = &g_array_index(run->rounds, sl_round, i);
        double value = 0;
        memcpy(&value, (const char *)round + gauge, sizeof value);
        if (value > 0 && (workload == SL_ANY_WORKLOAD || workload == round->workload_id))
            g_array_append_val(readings, value);
    }
    return readings;
}

double sl_gauge(const sl_run *run, size_t gauge, uint32_t workload) {
    g_autoptr(GArray) readings = sl_gauge_readings(run, gauge, workload);
    return sl_median((const double *)readings->data, readings->len);
}

static double typical_spread(const GPtrArray *times) {
    g_autoptr(GArray) spreads = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < times->len; i++) {
        const GArray *own = times->pdata[i];
        if (own->len < 2)
            continue;
        double sum = 0;
        double squares = 0;
        for (guint r = 0; r < own->len; r++) {
            const double step = g_array_index(own, sl_round_time, r).log_ns -
                                g_array_index(own, sl_round_time, 0).log_ns;
            sum += step;
            squares += step * step;
        }
        const double spread = sqrt(fmax(squares - sum * sum / own->len, 0) / (own->len - 1));
        g_array_append_val(spreads, spread);
    }
    return sl_median((const double *)spreads->data, spreads->len);
}

static double preempted_share(const sl_run *run) {
    double preempted = 0;
    double all = 0;
    for (guint i = 0; i < run->cells->len; i++) {
        const GArray *samples = ((const sl_cell *)run->cells->pdata[i])->samples;
        for (guint s = 0; s < samples->len; s++) {
            const sl_sample *sample = &g_array_index(samples, sl_sample, s);
            preempted += sample->lost_ns > sample->ns / 10;
        }
        all += samples->len;
    }
    return preempted / all;
}

sl_noise sl_run_noise(const sl_run *run, const GPtrArray *times, const GPtrArray *steady) {
    g_autoptr(GArray) loop =
        sl_gauge_readings(run, offsetof(sl_round, throughput_ns), SL_ANY_WORKLOAD);
    const double *readings = (const double *)loop->data;
    const double drift =
        sl_quantile(readings, loop->len, 0.9) / sl_quantile(readings, loop->len, 0.1) - 1;
    const double spread = typical_spread(times);
    const double preempted = preempted_share(run);

    g_autoptr(GString) signs = g_string_new(NULL);
    const double unexplained = steady ? fmin(typical_spread(steady), spread) : spread;
    if (unexplained > most_spread)
        g_string_append_printf(signs, "; times vary by %.0f%% between rounds%s", 100 * unexplained,
                               steady ? ", even with the core in one state" : "");
    if (preempted > most_preempted)
        g_string_append_printf(signs, "; another process interrupted %.0f%% of the samples",
                               100 * preempted);
    if (drift > most_drift && !steady)
        g_string_append_printf(signs, "; the calibration loop moved by %.0f%%", 100 * drift);
    char *message = signs->len
                        ? g_strdup_printf("a noisy run: %s. Trust ratios and ranks over times",
                                          signs->str + strlen("; "))
                        : NULL;
    return (sl_noise){spread, preempted, drift, message};
}

json_t *sl_noise_json(const sl_noise *noise) {
    return json_pack("{sb so so so ss?}", "noisy", noise->message != NULL, "spread",
                     sl_json_number(noise->spread), "preempted", sl_json_number(noise->preempted),
                     "drift", sl_json_number(noise->drift), "message", noise->message);
}
