/* A contest: who has entered, and who leads. */
#include "analysis/tuner/tuning_private.h"

#include "analysis/stats/ranks.h"
#include "toolchain/amalgam/amalgam.h"

#include <string.h>

void sl_live_start(sl_live_contest *contest, sl_workload *workload) {
    *contest = (sl_live_contest){workload, g_array_new(FALSE, FALSE, sizeof(sl_entry))};
}

void sl_live_clear(sl_live_contest *contest) {
    g_clear_pointer(&contest->workload, sl_workload_free);
    g_clear_pointer(&contest->entries, g_array_unref);
}

static sl_cell *cell_of(const sl_live_contest *contest, const sl_variant *variant) {
    for (guint i = 0; i < contest->entries->len; i++)
        if (g_array_index(contest->entries, sl_entry, i).variant == variant)
            return g_array_index(contest->entries, sl_entry, i).cell;
    return NULL;
}

sl_cell *sl_live_enter(sl_tuning *tuning, sl_live_contest *contest, const sl_variant *variant) {
    sl_entry entry = {variant, cell_of(contest, variant)};
    if (!entry.cell) {
        entry.cell = sl_session_cell(tuning->session, variant, contest->workload);
        g_array_append_val(contest->entries, entry);
    }
    return entry.cell;
}

sl_cell *sl_live_timed(const sl_live_contest *contest, const sl_variant *variant) {
    sl_cell *cell = cell_of(contest, variant);
    return cell && sl_cell_is_timed(cell) ? cell : NULL;
}

void sl_live_add_cells(const sl_live_contest *contest, GPtrArray *cells) {
    for (guint i = 0; i < contest->entries->len; i++)
        g_ptr_array_add(cells, g_array_index(contest->entries, sl_entry, i).cell);
}

static bool has_failed(const sl_live_contest *contest, const sl_variant *variant) {
    const sl_cell *cell = cell_of(contest, variant);
    return cell && cell->status >= SL_WRONG;
}

/* tuned.c cannot carry compiler flags, and must not hold what failed on any workload. */
bool sl_is_exportable(const sl_tuning *tuning, const sl_variant *variant) {
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        if (has_failed(&point->screen, variant) || has_failed(&point->race, variant))
            return false;
    }
    return sl_variant_has_default_build(variant) && !sl_why_not_exportable(variant);
}

GArray *sl_live_standings(const sl_tuning *tuning, const sl_live_contest *contest,
                          bool only_exportable) {
    g_autoptr(GPtrArray) times = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_autoptr(GArray) rivals = g_array_new(FALSE, FALSE, sizeof(sl_ranked));
    for (guint i = 0; i < contest->entries->len; i++) {
        sl_entry *entry = &g_array_index(contest->entries, sl_entry, i);
        g_ptr_array_add(times, sl_round_times(entry->cell));
        const sl_ranked rival = {times->pdata[i], entry->cell->same_as != NULL, .owner = entry};
        g_array_append_val(rivals, rival);
    }
    sl_rank(rivals);
    GArray *standings = g_array_new(FALSE, FALSE, sizeof(sl_entry));
    for (guint i = 0; i < rivals->len && g_array_index(rivals, sl_ranked, i).rank > 0; i++) {
        const sl_entry *entry = g_array_index(rivals, sl_ranked, i).owner;
        if (!only_exportable || sl_is_exportable(tuning, entry->variant))
            g_array_append_vals(standings, entry, 1);
    }
    return standings;
}

sl_entry sl_live_leader(const sl_tuning *tuning, const sl_live_contest *contest,
                        bool only_exportable) {
    g_autoptr(GArray) standings = sl_live_standings(tuning, contest, only_exportable);
    return standings->len ? g_array_index(standings, sl_entry, 0) : (sl_entry){NULL, NULL};
}
