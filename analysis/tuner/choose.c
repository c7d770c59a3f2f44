/* From the race to a dispatch table, with the switches between lengths measured. */
#include "analysis/dispatch/shorten.h"
#include "analysis/dispatch/table.h"
#include "analysis/tuner/tuning_private.h"

#include <inttypes.h>
#include <math.h>

enum { SWITCH_ROUNDS = 3 };

/* Those that lead somewhere or come within a tie of it, in the order made: defaults first. */
static GPtrArray *find_finalists(const sl_tuning *tuning) {
    g_autoptr(GHashTable) close = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        g_autoptr(GArray) standings = sl_live_standings(tuning, &point->race, true);
        const sl_entry *all = (const sl_entry *)standings->data;
        for (guint s = 0; s < MIN(standings->len, 2); s++)
            if (sl_cell_ratio(all[s].cell, all[0].cell, 1).value < SL_LEAST_EFFECT)
                g_hash_table_add(close, (void *)all[s].variant);
    }
    GPtrArray *finalists = g_ptr_array_new();
    for (guint i = 0; i < tuning->variants->len; i++)
        if (g_hash_table_contains(close, tuning->variants->pdata[i]))
            g_ptr_array_add(finalists, tuning->variants->pdata[i]);
    return finalists;
}

/* Whether the cell is near enough to the best that it may be chosen, if only to save a switch. */
static bool is_within_reach(const sl_cell *cell, const sl_cell *best, const sl_workload *workload) {
    const double reach = 3;
    const double switching = sl_switch_ns(sl_workload_searches(workload));
    return sl_cell_ratio(cell, best, 1).value < reach * (1 + switching / sl_cell_time(best).value);
}

/* A finalist can stand in for another only where it was measured. */
static void enter_where_promising(sl_tuning *tuning, const sl_variant *finalist) {
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        if (!sl_shapes_table(point))
            continue;
        g_autoptr(GArray) screened = sl_live_standings(tuning, &point->screen, false);
        const sl_entry *all = (const sl_entry *)screened->data;
        guint kin = 0;
        while (kin < screened->len && all[kin].variant->source != finalist->source)
            kin++;
        if (kin == screened->len ||
            is_within_reach(all[kin].cell, all[0].cell, point->screen.workload))
            sl_live_enter(tuning, &point->race, finalist);
    }
}

static const sl_variant *variant_in(const sl_case *where, const sl_variant_info *info) {
    const sl_tuning_point *point = where->owner;
    const GArray *const lists[] = {point->race.entries, point->screen.entries};
    for (size_t l = 0; info && l < G_N_ELEMENTS(lists); l++)
        for (guint i = 0; i < lists[l]->len; i++)
            if (g_array_index(lists[l], sl_entry, i).cell->variant->key == info->key)
                return g_array_index(lists[l], sl_entry, i).variant;
    return NULL;
}

static bool can_hold(const void *tuning, const sl_case *where, const sl_row *row) {
    return sl_is_exportable(tuning, variant_in(where, row->variant));
}

static void clear_case(void *one) {
    sl_contest *race = (sl_contest *)((sl_case *)one)->contest;
    sl_contest_free((sl_contest *)race->screen);
    sl_contest_free(race);
}

static sl_contest *contest_of(const sl_tuning *tuning, const sl_live_contest *live) {
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    sl_live_add_cells(live, cells);
    return sl_contest_new(sl_session_run(tuning->session), cells, NULL, NAN);
}

static GArray *cases_of(const sl_tuning *tuning, bool with_screens) {
    GArray *cases = g_array_new(FALSE, FALSE, sizeof(sl_case));
    g_array_set_clear_func(cases, clear_case);
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        if (!sl_shapes_table(point))
            continue;
        sl_contest *race = contest_of(tuning, &point->race);
        race->screen = with_screens ? contest_of(tuning, &point->screen) : NULL;
        g_array_append_val(
            cases, ((sl_case){race, "", point->weight, point, point->series->search_bytes}));
    }
    return cases;
}

typedef struct {
    sl_tuning *tuning;
    double deadline;
} bisection;

/* Whether the shorter point's choice still beats the longer's at `length`. */
static bool try_length(sl_tuning *tuning, const sl_tuning_point *shorter,
                       const sl_tuning_point *longer, size_t length, bool *shorter_wins,
                       GError **error) {
    g_autoptr(sl_workload) workload =
        sl_training_workload(tuning, longer->series, length, "switch", error);
    if (!workload)
        return false;
    sl_tuning_progress(tuning, "finding the switch between lengths %zu and %zu", shorter->length,
                       longer->length);
    sl_cell *cells[] = {sl_session_cell(tuning->session, shorter->choice, workload),
                        sl_session_cell(tuning->session, longer->choice, workload)};
    if (!sl_session_rounds(tuning->session, cells, 2, SWITCH_ROUNDS, INFINITY, error))
        return false;
    *shorter_wins = cells[1]->status != SL_OK || sl_cell_ratio(cells[0], cells[1], 1).value < 1;
    return true;
}

/* Kernels change at powers of two, so the neighbour of the shorter length goes first. */
static bool bisect(void *context, const sl_slot *shorter, const sl_slot *longer, uint64_t *low,
                   uint64_t *high, GError **error) {
    const bisection *self = context;
    while (*high - *low > 1 && sl_seconds() < self->deadline) {
        const uint64_t length =
            *low == shorter->length ? *low + 1 : MAX(sl_switch_length(*low, *high), *low + 1);
        bool shorter_wins = false;
        if (!try_length(self->tuning, g_array_index(shorter->cases, sl_case, 0).owner,
                        g_array_index(longer->cases, sl_case, 0).owner, length, &shorter_wins,
                        error))
            return false;
        *(shorter_wins ? low : high) = length;
    }
    if (*high - *low > 1)
        sl_add_sentence(self->tuning->untried,
                        "A switch between lengths %" PRIu64 " and %" PRIu64 " was put at %" PRIu64
                        " without being measured.",
                        *low, *high, sl_switch_length(*low, *high));
    return true;
}

/* A slot in which no one variant was timed everywhere falls to the next row of its class. */
static void give_choices(const GArray *slots) {
    const sl_variant *choice = NULL;
    for (guint s = slots->len; s-- > 0;) {
        const sl_slot *slot = &g_array_index(slots, sl_slot, s);
        if (slot->choice.variant || s + 1 == slots->len || !sl_same_class(slot, slot + 1))
            choice = variant_in((const sl_case *)slot->cases->data, slot->choice.variant);
        for (guint i = 0; i < slot->cases->len; i++)
            ((sl_tuning_point *)g_array_index(slot->cases, sl_case, i).owner)->choice = choice;
    }
}

static GArray *choose(sl_tuning *tuning, const GArray *cases) {
    /* A large budget can afford a larger file. */
    const size_t most = SL_USUAL_EXPORTED + (size_t)fmin(tuning->budget / 60, SL_USUAL_EXPORTED);
    g_clear_pointer(&tuning->cost, g_free);
    return sl_choose_to_fit(cases, (sl_choice_rules){most, can_hold, tuning}, &tuning->plan,
                            &tuning->cost);
}

/* A short file may need a kernel that leads nowhere, and was timed only in the screen. That is too
 * rough to choose by, so what it suggests enters every race. */
static void enter_for_short_file(sl_tuning *tuning) {
    g_autoptr(GArray) cases = cases_of(tuning, true);
    g_autoptr(GArray) slots = choose(tuning, cases);
    for (guint s = 0; tuning->cost && s < slots->len; s++) {
        const sl_slot *slot = &g_array_index(slots, sl_slot, s);
        const sl_variant *choice =
            variant_in((const sl_case *)slot->cases->data, slot->choice.variant);
        for (guint i = 0; choice && i < cases->len; i++)
            sl_live_enter(
                tuning, &((sl_tuning_point *)g_array_index(cases, sl_case, i).owner)->race, choice);
    }
}

/* Even with no time left, a choice needs every finalist timed where it has entered. */
static bool time_newcomers(sl_tuning *tuning, GError **error) {
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        g_autoptr(GPtrArray) cells = g_ptr_array_new();
        sl_live_add_cells(&point->race, cells);
        if (!sl_session_rounds(tuning->session, (sl_cell **)cells->pdata, cells->len, 1, INFINITY,
                               error))
            return false;
    }
    return true;
}

bool sl_choose_table(sl_tuning *tuning, double deadline, GError **error) {
    g_autoptr(GPtrArray) finalists = find_finalists(tuning);
    for (guint i = 0; i < finalists->len; i++)
        enter_where_promising(tuning, finalists->pdata[i]);
    if (tuning->plan.scope.isa)
        enter_for_short_file(tuning);
    if (!sl_race_contenders(tuning, (sl_seconds() + deadline) / 2, error) ||
        (tuning->plan.scope.isa && !time_newcomers(tuning, error)))
        return false;
    g_autoptr(GArray) cases = cases_of(tuning, false);
    g_autoptr(GArray) slots = choose(tuning, cases);
    tuning->plan.cost = tuning->cost;
    if (tuning->cost)
        sl_add_sentence(tuning->advice, "%s", tuning->cost);
    give_choices(slots);
    /* A recording has no patterns of the lengths between its needles. */
    const sl_switch_finder finder = {bisect, &(bisection){tuning, deadline}};
    tuning->plan.choices =
        sl_choices_json(slots, tuning->request->workload->calls ? NULL : &finder, error);
    return tuning->plan.choices != NULL;
}
