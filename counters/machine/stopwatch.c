#include "counters/machine/stopwatch.h"

#include "counters/machine/loops.h"
#include "counters/machine/width.h"
#include "system/order.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#define CHAIN_STEPS 12000

enum { FEWEST_ALONE = 3 };

static const double steady_clock = 0.015;
/* A median's 95% margin, in median absolute deviations: interrupts would swell any other spread. */
static const double deviations_in_margin = 1.96 * 1.253 * 1.483;

void sl_try_timing(sl_tries *tries, double full_width, void (*run)(void *context), void *context) {
    const double width_before = sl_read_width().width;
    const int64_t idle = sl_clock_ns(), start = sl_clock_ns();
    sl_add_chain(CHAIN_STEPS);
    const int64_t before = sl_clock_ns();
    run(context);
    const int64_t after = sl_clock_ns();
    sl_add_chain(CHAIN_STEPS);
    const int64_t end = sl_clock_ns(), overhead = start - idle;
    const double width_after = sl_read_width().width;

    const double first = (double)(before - start - overhead);
    const double second = (double)(end - after - overhead);
    const bool steady = fabs(first / second - 1) < steady_clock;
    const double chain_ns = steady ? (first + second) / 2 : fmin(first, second);
    const double cycles = (double)(after - before - overhead) * CHAIN_STEPS / chain_ns;
    if (!isfinite(cycles) || chain_ns <= 0)
        return;
    const double threshold = SL_ALONE_SHARE_OF_WIDTH * full_width;
    if (steady && width_before >= threshold && width_after >= threshold) {
        if (tries->alone_count < SL_MOST_TRIES)
            tries->alone[tries->alone_count++] = cycles;
    } else if (tries->other_count < SL_MOST_TRIES) {
        tries->others[tries->other_count++] = cycles;
    }
}

static double median(double *values, size_t count) {
    sl_sort_numbers(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

sl_timed_cycles sl_summarise_tries(const sl_tries *tries) {
    const bool shared = tries->alone_count < FEWEST_ALONE;
    const size_t others = shared ? tries->other_count : 0, count = tries->alone_count + others;
    if (count == 0)
        return (sl_timed_cycles){NAN, NAN, true};
    double cycles[2 * SL_MOST_TRIES];
    memcpy(cycles, tries->alone, tries->alone_count * sizeof(double));
    memcpy(cycles + tries->alone_count, tries->others, others * sizeof(double));
    const double middle = median(cycles, count);
    for (size_t i = 0; i < count; i++)
        cycles[i] = fabs(cycles[i] - middle);
    const double margin = deviations_in_margin * median(cycles, count) / sqrt((double)count);
    return (sl_timed_cycles){middle, margin, shared};
}
