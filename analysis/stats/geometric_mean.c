#include "analysis/stats/geometric_mean.h"

static double mean_in_sweep(const GArray *logs, guint sweep, guint sweeps) {
    const size_t each = logs->len / sweeps;
    return sl_mean(&g_array_index(logs, double, sweep *each), each, 1).value;
}

void sl_multiply_rounds(GArray **product, const GArray *factor, double power) {
    g_autoptr(GArray) before = *product;
    const guint sweeps = before ? MIN(before->len, factor->len) : factor->len;
    *product = g_array_sized_new(FALSE, FALSE, sizeof(double), sweeps);
    for (guint i = 0; i < sweeps; i++) {
        const double sum = (before ? mean_in_sweep(before, i, sweeps) : 0) +
                           power * mean_in_sweep(factor, i, sweeps);
        g_array_append_val(*product, sum);
    }
}

void sl_geometric_mean_add(sl_geometric_mean *mean, const GArray *factor, double weight) {
    sl_multiply_rounds(&mean->product, factor, weight);
    mean->weight += weight;
}

GArray *sl_geometric_mean_rounds(const sl_geometric_mean *mean) {
    GArray *rounds = NULL;
    if (mean->product)
        sl_multiply_rounds(&rounds, mean->product, 1 / mean->weight);
    return rounds ? rounds : g_array_new(FALSE, FALSE, sizeof(double));
}

sl_estimate sl_geometric_mean_estimate(const sl_geometric_mean *mean) {
    g_autoptr(GArray) rounds = sl_geometric_mean_rounds(mean);
    return sl_exp(sl_mean((const double *)rounds->data, rounds->len, 1));
}

void sl_geometric_mean_clear(sl_geometric_mean *mean) {
    g_clear_pointer(&mean->product, g_array_unref);
}
