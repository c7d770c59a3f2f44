/* A contest: who has entered, and who leads. */
#include "analysis/tuner/tuning_private.h"

#include "system/order.h"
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

static bool is_timed(const sl_cell *cell) {
    return cell && cell->status == SL_OK && sl_cell_rounds(cell) > 0;
}

sl_cell *sl_live_timed(const sl_live_contest *contest, const sl_variant *variant) {
    sl_cell *cell = cell_of(contest, variant);
    return is_timed(cell) ? cell : NULL;
}

void sl_live_cells(const sl_live_contest *contest, GPtrArray *cells) {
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

typedef struct {
    double time; /* first, for sl_by_number */
    sl_entry entry;
} placing;

GArray *sl_live_standings(const sl_tuning *tuning, const sl_live_contest *contest,
                          bool only_exportable) {
    g_autoptr(GArray) placings = g_array_new(FALSE, FALSE, sizeof(placing));
    const sl_cell *most_timed = NULL;
    for (guint i = 0; i < contest->entries->len; i++) {
        const sl_entry entry = g_array_index(contest->entries, sl_entry, i);
        if (!is_timed(entry.cell))
            continue;
        if (!most_timed || sl_cell_rounds(entry.cell) > sl_cell_rounds(most_timed))
            most_timed = entry.cell;
        if (!only_exportable || sl_is_exportable(tuning, entry.variant))
            g_array_append_val(placings, ((placing){.entry = entry}));
    }
    /* Against one that shared their rounds, so that the machine's drift cancels. */
    for (guint i = 0; i < placings->len; i++) {
        placing *one = &g_array_index(placings, placing, i);
        one->time = sl_cell_ratio(one->entry.cell, most_timed, 1).value;
    }
    g_array_sort(placings, sl_by_number);
    GArray *standings = g_array_new(FALSE, FALSE, sizeof(sl_entry));
    for (guint i = 0; i < placings->len; i++)
        g_array_append_val(standings, g_array_index(placings, placing, i).entry);
    return standings;
}

sl_entry sl_live_leader(const sl_tuning *tuning, const sl_live_contest *contest,
                        bool only_exportable) {
    g_autoptr(GArray) standings = sl_live_standings(tuning, contest, only_exportable);
    return standings->len ? g_array_index(standings, sl_entry, 0) : (sl_entry){NULL, NULL};
}
