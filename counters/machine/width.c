#include "counters/machine/width.h"

#include "counters/machine/loops.h"
#include "system/order.h"
#include "system/process.h"

#include <math.h>

#define CHAIN_STEPS 2400
#define NOP_LAPS 160

enum { CLUSTER_READINGS = 3 };

static const double cluster_spread = 0.02, cluster_share = 0.01;
static const double most_interrupted = 0.02;

sl_width_reading sl_read_width(void) {
    /* A lap of each first, as what ran before may have evicted their code. */
    sl_add_chain(8);
    sl_nop_laps(2);
    sl_clock_ns();
    const int64_t idle = sl_clock_ns(), start = sl_clock_ns();
    sl_add_chain(CHAIN_STEPS);
    const int64_t before = sl_clock_ns();
    sl_nop_laps(NOP_LAPS);
    const int64_t after = sl_clock_ns();
    sl_add_chain(CHAIN_STEPS);
    const int64_t end = sl_clock_ns(), overhead = start - idle;

    /* The faster chain, since an interrupt in one would make the core look wider. */
    const int64_t chain = MIN(before - start, end - after) - overhead;
    const int64_t nops = after - before - overhead;
    if (chain <= 0 || nops <= 0)
        return (sl_width_reading){NAN, NAN};
    const double cycle_ns = (double)chain / CHAIN_STEPS;
    return (sl_width_reading){NOP_LAPS * SL_NOP_LAP_SLOTS * cycle_ns / (double)nops, cycle_ns};
}

static size_t count_below(const double *sorted, size_t count, double limit) {
    size_t below = 0;
    while (below < count && sorted[below] < limit)
        below++;
    return below;
}

/* A stray high reading is no cluster. The median then centres the one that was found. */
static double highest_cluster(const double *sorted, size_t count) {
    const size_t members = MAX(CLUSTER_READINGS, (size_t)(cluster_share * (double)count));
    for (size_t end = count; end >= members; end--) {
        const double top = sorted[end - 1];
        if (sorted[end - members] >= top * (1 - cluster_spread))
            return sorted[(count_below(sorted, end, top * SL_ALONE_SHARE_OF_WIDTH) + end) / 2];
    }
    return NAN;
}

sl_core_states sl_find_core_states(const double *widths, size_t count, double known_width) {
    g_autofree double *sorted = g_new(double, count + 1);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (widths[i] > 0)
            sorted[kept++] = widths[i];
    sl_sort_numbers(sorted, kept);
    const double full = fmax(highest_cluster(sorted, kept), known_width > 0 ? known_width : NAN);
    const double threshold = full * SL_ALONE_SHARE_OF_WIDTH;
    const double shared =
        kept && full > 0 ? (double)count_below(sorted, kept, threshold) / (double)kept : NAN;
    return (sl_core_states){full, threshold, shared, shared > most_interrupted};
}

sl_core_states sl_watch_core(double seconds, double known_width) {
    g_autoptr(GArray) widths = g_array_new(false, false, sizeof(double));
    for (const double end = sl_seconds() + seconds; sl_seconds() < end;) {
        const double width = sl_read_width().width;
        g_array_append_val(widths, width);
    }
    return sl_find_core_states((const double *)widths->data, widths->len, known_width);
}
