/* The race: more rounds, for as long as it is unclear who leads. */
#include "analysis/tuner/tuning_private.h"

enum { USUAL_ROUNDS = 4, MOST_ROUNDS = 10 };

static bool needs_round(const sl_cell *cell, const sl_cell *leader, size_t least) {
    const size_t rounds = sl_cell_rounds(cell);
    if (cell->status != SL_OK || rounds < least)
        return cell->status <= SL_OK;
    if (!leader || sl_cell_measured(cell) == sl_cell_measured(leader) || rounds >= MOST_ROUNDS)
        return false;
    const sl_estimate ratio = sl_cell_ratio(cell, leader, 1);
    const bool is_tie = ratio.low > 1 / SL_LEAST_EFFECT && ratio.high < SL_LEAST_EFFECT;
    return sl_ratio_sign(ratio) == 0 && !is_tie;
}

/* The leader runs with them, since only cells of one round can be compared closely. */
static GPtrArray *still_racing(const sl_tuning *tuning, const sl_live_contest *contest,
                               size_t least) {
    sl_cell *leader = sl_live_leader(tuning, contest, true).cell;
    leader = leader ? leader : sl_live_leader(tuning, contest, false).cell;
    GPtrArray *cells = g_ptr_array_new();
    for (guint i = 0; i < contest->entries->len; i++) {
        sl_cell *cell = g_array_index(contest->entries, sl_entry, i).cell;
        if (needs_round(cell, leader, least))
            g_ptr_array_add(cells, cell);
    }
    if (leader && cells->len > 0)
        g_ptr_array_add(cells, leader);
    return cells;
}

bool sl_race_contenders(sl_tuning *tuning, double deadline, GError **error) {
    const size_t asked = sl_session_measure(tuning->session)->rounds;
    for (size_t lap = 1;; lap++) {
        size_t undecided = 0;
        for (guint i = 0; i < tuning->points->len; i++) {
            const sl_tuning_point *point = tuning->points->pdata[i];
            /* Past the deadline, only a race that has not begun is still owed a round. */
            const bool late = sl_seconds() > deadline;
            if (late && lap > 1)
                return true;
            if (late && sl_live_leader(tuning, &point->race, false).cell)
                continue;
            g_autoptr(GPtrArray) cells =
                still_racing(tuning, &point->race, asked ? asked : USUAL_ROUNDS);
            if (cells->len == 0)
                continue;
            undecided++;
            sl_tuning_progress(tuning, "racing %u contenders at length %zu, lap %zu", cells->len,
                               point->length, lap);
            if (!sl_session_round(tuning->session, (sl_cell **)cells->pdata, cells->len, error))
                return false;
        }
        if (undecided == 0)
            return true;
    }
}
