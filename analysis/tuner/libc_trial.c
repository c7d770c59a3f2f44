/* Sets tuned.c against libc on a program's own calls, and leaves to libc what it does better. */
#include "analysis/tuner/tuning_private.h"

#include <math.h>

enum { TRIAL_ROUNDS = 4 };

/* What a call for C strings pays to learn its pattern's length, if it must choose by that. */
static const double strlen_ns = 2;

/* The program's time in some of its calls. */
typedef struct {
    double tuned_ns, libc_ns;
    double calls;
    bool libc_shown_faster; /* for at least one needle */
} total;

static total total_of(const sl_tuning *tuning, sl_public_call function, sl_length_range lengths) {
    total sum = {0};
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        const sl_cell *tuned = sl_live_timed(&point->trial, point->exported);
        const sl_cell *libc = sl_live_timed(&point->trial, point->baseline);
        if (!tuned || !libc || point->call->function != function ||
            point->length < lengths.shortest || point->length > lengths.longest)
            continue;
        const sl_recorded_calls *recorded = &point->trial.workload->recorded;
        sum.tuned_ns += recorded->weight * sl_cell_time(tuned).value;
        sum.libc_ns += recorded->weight * sl_cell_time(libc).value;
        sum.calls += (double)recorded->calls;
        sum.libc_shown_faster |= sl_ratio_sign(sl_cell_ratio(tuned, libc, 1)) > 0;
    }
    return sum;
}

/* None, all, or the run of lengths that saves most. libc must be shown to be faster. */
static sl_length_range lengths_for_libc(const sl_tuning *tuning, sl_public_call function) {
    const total all = total_of(tuning, function, SL_EVERY_LENGTH);
    const double price = function == SL_CALL_MEMMEM ? 0 : strlen_ns * all.calls;
    sl_length_range best = {0, 0};
    double least_ns = all.tuned_ns;
    sl_tuning_point *const *points = (sl_tuning_point *const *)tuning->points->pdata;
    const guint count = tuning->points->len;
    for (guint i = 0; i < count * count; i++) {
        const sl_tuning_point *first = points[i / count], *last = points[i % count];
        if (first->call->function != function || last->call->function != function)
            continue;
        const sl_length_range lengths = {first->length, last->length};
        const total part = total_of(tuning, function, lengths);
        const double ns = all.tuned_ns - part.tuned_ns + part.libc_ns + price;
        if (part.libc_shown_faster && ns < least_ns && ns * SL_LEAST_EFFECT < all.tuned_ns)
            best = lengths, least_ns = ns;
    }
    const bool wins_all = all.libc_shown_faster && all.libc_ns * SL_LEAST_EFFECT < all.tuned_ns;
    return wins_all && all.libc_ns <= least_ns * SL_LEAST_EFFECT ? SL_EVERY_LENGTH : best;
}

bool sl_try_against_libc(sl_tuning *tuning, sl_export_plan *plan, bool *changed, GError **error) {
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        g_ptr_array_add(cells, sl_live_enter(tuning, &point->trial, point->exported));
        g_ptr_array_add(cells, sl_live_enter(tuning, &point->trial, point->baseline));
    }
    sl_tuning_progress(tuning, "finding where libc is faster than tuned.c");
    if (!sl_session_rounds(tuning->session, (sl_cell **)cells->pdata, cells->len, TRIAL_ROUNDS,
                           INFINITY, error))
        return false;
    for (sl_public_call function = 0; function < SL_CALLS; function++) {
        const sl_length_range lengths = plan->to_libc[function] =
            lengths_for_libc(tuning, function);
        if (lengths.longest == 0)
            continue;
        *changed = true;
        const total part = total_of(tuning, function, lengths);
        g_autofree char *patterns = sl_describe_lengths(lengths);
        sl_add_sentence(tuning->advice,
                        "libc wins: its %s was %.2fx as fast as skiploop's search, so %s_%s calls "
                        "it for %s.",
                        sl_call_names[function], part.tuned_ns / part.libc_ns, plan->prefix,
                        sl_call_names[function], patterns);
    }
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        const sl_length_range lengths = plan->to_libc[point->call->function];
        point->left_to_libc = point->length >= lengths.shortest && point->length <= lengths.longest;
    }
    return true;
}
