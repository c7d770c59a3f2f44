#include "analysis/stats/statistics.h"

#include "system/order.h"

#include <glib.h>
#include <math.h>
#include <stdlib.h>

static const double error_rate = 0.05;

typedef struct {
    double value, weight; /* the value first, for sl_by_number */
} weighted;

static double weighted_quantile(const double *values, const double *weights, size_t count,
                                double share) {
    if (count == 0)
        return NAN;
    g_autofree weighted *sorted = g_new(weighted, count);
    double sought = 0;
    for (size_t i = 0; i < count; i++) {
        sorted[i] = (weighted){values[i], weights ? weights[i] : 1};
        sought += sorted[i].weight * share;
    }
    qsort(sorted, count, sizeof *sorted, sl_by_number);
    /* Each value sits in the middle of its weight; between two, interpolate. */
    double middle = sorted[0].weight / 2;
    for (size_t i = 1; i < count; i++) {
        const double gap = (sorted[i - 1].weight + sorted[i].weight) / 2;
        if (middle + gap > sought) {
            const double along = fmax(0, sought - middle) / gap;
            return sorted[i - 1].value + along * (sorted[i].value - sorted[i - 1].value);
        }
        middle += gap;
    }
    return sorted[count - 1].value;
}

double sl_median(const double *values, size_t count) {
    return weighted_quantile(values, NULL, count, 0.5);
}

double sl_quantile(const double *values, size_t count, double share) {
    return weighted_quantile(values, NULL, count, share);
}

double sl_weighted_median(const double *values, const double *weights, size_t count) {
    return weighted_quantile(values, weights, count, 0.5);
}

/* P(|T| < t) for whole degrees of freedom, from angle = atan(t / sqrt(degrees)): a finite sum. */
static double central_probability(double angle, size_t degrees) {
    const size_t odd = degrees % 2;
    const double cosine = cos(angle);
    double term = odd ? cosine : 1;
    double sum = 0;
    for (size_t power = odd; power + 2 <= degrees; power += 2) {
        sum += term;
        term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
    }
    return odd ? (angle + sin(angle) * sum) / G_PI_2 : sin(angle) * sum;
}

double sl_student_t(double tail, double degrees) {
    /* A report asks for the same one thousands of times. */
    static _Thread_local struct {
        double tail, t;
    } known[501];
    /* Rounding down can only widen an interval. */
    const size_t whole = (size_t)CLAMP(degrees, 1, 500);
    if (known[whole].tail == tail)
        return known[whole].t;
    double low = 0;
    double high = G_PI_2;
    for (int step = 0; step < 40; step++) {
        const double angle = (low + high) / 2;
        *(central_probability(angle, whole) < 1 - 2 * tail ? &low : &high) = angle;
    }
    known[whole].tail = tail;
    return known[whole].t = sqrt((double)whole) * tan(high);
}

typedef struct {
    double mean;
    double variance; /* of that mean */
} moments;

static moments moments_of(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    const double mean = count > 0 ? sum / (double)count : NAN;
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    return (moments){mean, count > 1 ? squares / (double)(count * (count - 1)) : NAN};
}

static sl_estimate interval(moments of, double degrees, size_t comparisons) {
    if (isnan(of.variance))
        return (sl_estimate){of.mean, NAN, NAN};
    const double tail = error_rate / 2 / (double)MAX(comparisons, 1);
    const double reach = of.variance > 0 ? sl_student_t(tail, degrees) * sqrt(of.variance) : 0;
    return (sl_estimate){of.mean, of.mean - reach, of.mean + reach};
}

sl_estimate sl_mean(const double *values, size_t count, size_t comparisons) {
    return interval(moments_of(values, count), (double)count - 1, comparisons);
}

sl_estimate sl_mean_difference(const double *left, size_t left_count, const double *right,
                               size_t right_count, size_t comparisons) {
    const moments a = moments_of(left, left_count);
    const moments b = moments_of(right, right_count);
    const double variance = a.variance + b.variance;
    const double degrees = variance * variance /
                           (a.variance * a.variance / ((double)left_count - 1) +
                            b.variance * b.variance / ((double)right_count - 1));
    return interval((moments){a.mean - b.mean, variance}, degrees, comparisons);
}

sl_estimate sl_exp(sl_estimate logarithm) {
    return (sl_estimate){exp(logarithm.value), exp(logarithm.low), exp(logarithm.high)};
}

json_t *sl_estimate_json(sl_estimate estimate) {
    if (!isfinite(estimate.value))
        return json_null();
    return json_pack("{so so so}", "value", sl_json_number(estimate.value), "low",
                     sl_json_number(estimate.low), "high", sl_json_number(estimate.high));
}

sl_estimate sl_estimate_from_json(const json_t *json) {
    return (sl_estimate){sl_json_number_at(json, "value"), sl_json_number_at(json, "low"),
                         sl_json_number_at(json, "high")};
}
