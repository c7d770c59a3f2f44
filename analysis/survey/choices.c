#include "analysis/survey/choices.h"

#include "analysis/stats/geometric_mean.h"
#include "analysis/stats/ranks.h"

#include <math.h>

/* A smaller lead is no reason to leave a default. */
static const double least_lead = 1.01;

sl_entrant *sl_entrant_at(const GPtrArray *entrants, sl_build_point point) {
    for (guint i = 0; i < entrants->len; i++)
        if (sl_points_apart(((const sl_entrant *)entrants->pdata[i])->point, point) == 0)
            return entrants->pdata[i];
    return NULL;
}

size_t sl_entrant_rounds(const sl_entrant *entrant) {
    size_t fewest = entrant->cells->len > 0 ? SIZE_MAX : 0;
    for (guint i = 0; i < entrant->cells->len; i++) {
        const sl_cell *cell = entrant->cells->pdata[i];
        fewest = MIN(fewest, cell->status == SL_OK ? sl_cell_rounds(cell) : 0);
    }
    return fewest;
}

/* Of double: the logarithm of the ratio in each sweep. Empty where sl_entrant_ratio is NaN. */
static GArray *sweep_ratios(const sl_entrant *entrant, const sl_entrant *other) {
    g_auto(sl_geometric_mean) mean = {0};
    const size_t rounds = MIN(sl_entrant_rounds(entrant), sl_entrant_rounds(other));
    for (guint i = 0; rounds > 0 && i < entrant->cells->len; i++) {
        g_autoptr(GArray) times = sl_round_times(entrant->cells->pdata[i]);
        g_autoptr(GArray) other_times = sl_round_times(other->cells->pdata[i]);
        g_autoptr(GArray) ratios = sl_log_ratios(times, other_times);
        sl_geometric_mean_add(&mean, ratios, 1);
    }
    GArray *sweeps = sl_geometric_mean_rounds(&mean);
    /* Several rounds give a single ratio only if they were not shared, and that one holds drift. */
    return rounds > 1 && sweeps->len == 1 ? g_array_set_size(sweeps, 0) : sweeps;
}

sl_estimate sl_entrant_ratio(const sl_entrant *entrant, const sl_entrant *other) {
    if (entrant == other && sl_entrant_rounds(entrant) > 0)
        return (sl_estimate){1, 1, 1};
    g_autoptr(GArray) sweeps = sweep_ratios(entrant, other);
    return sl_exp(sl_mean((const double *)sweeps->data, sweeps->len, 1));
}

static void clear_rival(void *data) {
    g_array_unref((GArray *)((sl_ranked *)data)->times);
}

/* The anchor's time is the unit of each sweep, which takes out the machine's drift. */
static void add_rival(GArray *rivals, const sl_entrant *entrant, const sl_entrant *anchor) {
    g_autoptr(GArray) sweeps = sweep_ratios(entrant, anchor);
    if (sweeps->len == 0)
        return;
    GArray *times = g_array_new(FALSE, FALSE, sizeof(sl_round_time));
    for (guint i = 0; i < sweeps->len; i++)
        g_array_append_val(times, ((sl_round_time){i, g_array_index(sweeps, double, i)}));
    g_array_append_val(rivals, ((sl_ranked){times, .owner = (void *)entrant}));
}

/* Of sl_ranked: the anchor, and those that ran with it. */
static GArray *ranked(const GPtrArray *entrants, const sl_entrant *anchor) {
    GArray *rivals = g_array_new(FALSE, FALSE, sizeof(sl_ranked));
    g_array_set_clear_func(rivals, clear_rival);
    add_rival(rivals, anchor, anchor);
    for (guint i = 0; i < entrants->len; i++) {
        const sl_entrant *entrant = entrants->pdata[i];
        if (entrant != anchor && !entrant->unoptimised)
            add_rival(rivals, entrant, anchor);
    }
    sl_rank(rivals);
    return rivals;
}

GPtrArray *sl_fastest_entrants(const GPtrArray *entrants, const sl_entrant *anchor) {
    g_autoptr(GArray) rivals = ranked(entrants, anchor);
    GPtrArray *order = g_ptr_array_new();
    for (guint i = 0; i < rivals->len; i++)
        g_ptr_array_add(order, g_array_index(rivals, sl_ranked, i).owner);
    return order;
}

/* Fewer departures from the usual come first. The names then make one survey agree with the next.
 */
static bool is_plainer(sl_build_point point, sl_build_point other, sl_build_point usual) {
    int order = (int)sl_points_apart(point, usual) - (int)sl_points_apart(other, usual);
    for (size_t i = 0; order == 0 && i < SL_BUILD_CHOICES; i++)
        order = g_strcmp0(point.values[i], other.values[i]);
    return order < 0;
}

sl_entrant *sl_recommend(const GPtrArray *entrants, const sl_entrant *anchor,
                         sl_build_point usual) {
    g_autoptr(GPtrArray) order = sl_fastest_entrants(entrants, anchor);
    sl_entrant *chosen = order->pdata[0];
    for (guint i = 1; i < order->len; i++) {
        sl_entrant *entrant = order->pdata[i];
        if (is_plainer(entrant->point, chosen->point, usual) &&
            sl_entrant_ratio(entrant, order->pdata[0]).value <= least_lead)
            chosen = entrant;
    }
    return chosen;
}

GPtrArray *sl_neighbours(const GPtrArray *entrants, const sl_entrant *entrant) {
    GPtrArray *neighbours = g_ptr_array_new();
    for (guint i = 0; i < entrants->len; i++)
        if (sl_points_apart(((const sl_entrant *)entrants->pdata[i])->point, entrant->point) == 1)
            g_ptr_array_add(neighbours, entrants->pdata[i]);
    return neighbours;
}

static sl_entrant *faster_neighbour(const GPtrArray *entrants, const sl_entrant *entrant) {
    g_autoptr(GPtrArray) neighbours = sl_neighbours(entrants, entrant);
    g_autoptr(GArray) rivals = ranked(neighbours, entrant);
    const sl_ranked *all = (const sl_ranked *)rivals->data;
    for (guint i = 0; i < rivals->len && all[i].owner != entrant; i++) {
        const sl_estimate lead = sl_entrant_ratio(entrant, all[i].owner);
        if (lead.low > 1 && lead.value > least_lead)
            return all[i].owner;
    }
    return NULL;
}

sl_entrant *sl_improve_on(const GPtrArray *entrants, sl_entrant *entrant) {
    /* Ratios from different rounds may lead in a circle. */
    for (guint moves = 0; moves < entrants->len; moves++) {
        sl_entrant *faster = faster_neighbour(entrants, entrant);
        if (!faster)
            break;
        entrant = faster;
    }
    return entrant;
}

/* It was refused or it failed, so that more time would not help. */
static bool is_out(const sl_entrant *entrant) {
    for (guint i = 0; i < entrant->cells->len; i++) {
        const sl_cell *cell = entrant->cells->pdata[i];
        if (cell->status > SL_OK && !sl_is_for_lack_of_time(cell->reason))
            return true;
    }
    return false;
}

static GPtrArray *alternatives(const GPtrArray *entrants, const sl_entrant *recommended,
                               sl_build_choice choice) {
    GPtrArray *others = sl_neighbours(entrants, recommended);
    for (guint i = others->len; i-- > 0;) {
        const sl_entrant *other = others->pdata[i];
        if (other->point.values[choice] == recommended->point.values[choice] ||
            other->unoptimised || is_out(other))
            g_ptr_array_remove_index(others, i);
    }
    return others;
}

void sl_judge_choice(const GPtrArray *entrants, const sl_entrant *recommended,
                     sl_build_choice choice, sl_choice_finding *finding) {
    g_autoptr(GPtrArray) others = alternatives(entrants, recommended, choice);
    g_autoptr(GArray) rivals = ranked(others, recommended);
    const sl_ranked *all = (const sl_ranked *)rivals->data;
    bool settled = rivals->len == others->len + 1;
    g_array_set_size(finding->values, 0);
    for (guint i = 0; i < rivals->len; i++) {
        const sl_entrant *entrant = all[i].owner;
        const sl_tried_value one = {entrant->point.values[choice],
                                    sl_entrant_ratio(entrant, recommended), all[i].rank == 1};
        g_array_append_val(finding->values, one);
        const bool alike = one.time.low > 1 / SL_ALIKE_WITHIN && one.time.high < SL_ALIKE_WITHIN;
        settled &= one.fastest ? alike : entrant != recommended;
    }
    const sl_ranked *slowest = &all[rivals->len - 1];
    finding->worth = rivals->len > 1 ? sl_entrant_ratio(slowest->owner, all[0].owner)
                                     : (sl_estimate){NAN, NAN, NAN};
    finding->outcome = others->len == 0                         ? SL_NOT_VARIED
                       : !settled                               ? SL_UNDECIDED
                       : slowest->rank == 1                     ? SL_DOES_NOT_MATTER
                       : finding->worth.value < SL_ALIKE_WITHIN ? SL_HARDLY_MATTERS
                                                                : SL_MATTERS;
}
