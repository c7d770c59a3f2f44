#include "analysis/run/levels.h"

#include "system/quantity.h"

#include <math.h>

typedef enum { BESIDE, PAGES, BETWEEN, CACHE, FACTORS } machine_factor;

/* The one factor in which they differ; FACTORS if it is none, or several. */
static machine_factor only_difference(const sl_workload_info *a, const sl_workload_info *b) {
    const bool differs[FACTORS] = {
        [BESIDE] = a->environment.beside != b->environment.beside,
        [PAGES] = a->environment.page_bytes != b->environment.page_bytes,
        [BETWEEN] = a->environment.between != b->environment.between,
        [CACHE] = a->cache != b->cache,
    };
    machine_factor found = FACTORS;
    for (machine_factor factor = 0; factor < FACTORS; factor++) {
        if (differs[factor] && found != FACTORS)
            return FACTORS;
        found = differs[factor] ? factor : found;
    }
    return found;
}

static const char *name_level(const sl_workload_info *workload, machine_factor factor) {
    if (factor == BESIDE)
        return sl_beside_words[workload->environment.beside];
    if (factor == CACHE)
        return sl_cache_words[workload->cache];
    g_autofree char *size = sl_format_size(factor == PAGES ? workload->environment.page_bytes
                                                           : workload->environment.between);
    g_autofree char *name = g_strconcat(size, factor == PAGES ? " pages" : " caller", NULL);
    return g_intern_string(name);
}

sl_reference_level sl_find_reference_level(const GPtrArray *contests, const sl_contest *contest) {
    sl_reference_level reference = {NULL, NULL};
    machine_factor nearest = FACTORS;
    for (guint i = 0; i < contests->len && contests->pdata[i] != contest; i++) {
        const sl_contest *other = contests->pdata[i];
        const machine_factor factor = only_difference(contest->workload, other->workload);
        if (factor < nearest && sl_contest_winner(other) &&
            sl_same_work(contest->workload, other->workload) &&
            sl_is_timed_singly(contest->workload) == sl_is_timed_singly(other->workload)) {
            nearest = factor;
            reference = (sl_reference_level){other, name_level(other->workload, factor)};
        }
    }
    return reference;
}

static GArray *numbered_by_turn(const GArray *times) {
    GArray *turns = g_array_copy((GArray *)times);
    for (guint i = 0; i < turns->len; i++)
        g_array_index(turns, sl_round_time, i).round = i;
    return turns;
}

sl_estimate sl_time_over_level(const sl_row *row, sl_reference_level reference) {
    const sl_row *other = sl_contest_row(reference.contest, row->variant);
    if (!sl_row_timed(row) || !sl_row_timed(other))
        return (sl_estimate){NAN, NAN, NAN};
    g_autoptr(GArray) here = numbered_by_turn(row->times);
    g_autoptr(GArray) there = numbered_by_turn(other->times);
    return sl_times_ratio(here, there, 1);
}
