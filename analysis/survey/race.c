#include "analysis/survey/race.h"

#include "bench/verify/outside.h"
#include "system/console.h"
#include "system/process.h"
#include "toolchain/build/build.h"

#include <math.h>

enum {
    LEAST_SWEEPS = 2, /* for ratios that are paired by round */
    SCREEN_SWEEPS = 4,
    LEADERS = 10,
    LEADER_SWEEPS = 12,
    FINAL_SWEEPS = 24,
    MOST_FINAL_SWEEPS = 200,
    BUDGET_FACTOR = 10
};

size_t sl_most_sweeps(const sl_session *session, size_t usual) {
    const sl_measure *measure = sl_session_measure(session);
    return measure->rounds > 0 ? measure->rounds
                               : usual * (measure->budget > 0 ? BUDGET_FACTOR : 1);
}

static sl_entrant *first_entrant(const sl_build_race *race) {
    return race->grid->entrants->pdata[0];
}

static void add_once(GPtrArray *entrants, sl_entrant *entrant) {
    if (entrant && !g_ptr_array_find(entrants, entrant, NULL))
        g_ptr_array_add(entrants, entrant);
}

static bool build(const GPtrArray *entrants, double deadline, GError **error) {
    g_autoptr(GPtrArray) variants = g_ptr_array_new();
    for (guint i = 0; i < entrants->len; i++)
        g_ptr_array_add(variants, ((const sl_entrant *)entrants->pdata[i])->variant);
    sl_variant *const *all = (sl_variant *const *)variants->pdata;
    return sl_build(all, variants->len, deadline, error) &&
           sl_examine_outside(all, variants->len, error);
}

/* The cells of those that have been through a build, made where they are new. */
static GPtrArray *enter(const sl_build_race *race, const GPtrArray *entrants) {
    const GPtrArray *workloads = race->grid->workloads;
    GPtrArray *cells = g_ptr_array_new();
    for (guint i = 0; i < entrants->len; i++) {
        const sl_entrant *entrant = entrants->pdata[i];
        if (entrant->variant->code.state == SL_UNBUILT)
            continue;
        for (guint w = entrant->cells->len; w < workloads->len; w++)
            g_ptr_array_add(entrant->cells,
                            sl_session_cell(race->session, entrant->variant, workloads->pdata[w]));
        g_ptr_array_extend(cells, entrant->cells, NULL, NULL);
    }
    return cells;
}

/* SIZE_MAX if none is left in the race. */
static size_t fewest_rounds(const GPtrArray *cells) {
    size_t fewest = SIZE_MAX;
    for (guint i = 0; i < cells->len; i++)
        if (((const sl_cell *)cells->pdata[i])->status <= SL_OK)
            fewest = MIN(fewest, sl_cell_rounds(cells->pdata[i]));
    return fewest;
}

static bool has_time(const sl_build_race *race, const GPtrArray *cells, double deadline) {
    return sl_seconds() + race->cell_seconds * cells->len <= deadline;
}

/* All the cells take every sweep, however many rounds some have, so that their ratios pair. */
static bool sweep(sl_build_race *race, const GPtrArray *cells, const char *stage, GError **error) {
    sl_progress("%s %u builds: round %zu", stage, cells->len / race->grid->workloads->len,
                fewest_rounds(cells) + 1);
    const double start = sl_seconds();
    const bool swept =
        sl_session_round(race->session, (sl_cell *const *)cells->pdata, cells->len, error);
    race->cell_seconds = (sl_seconds() - start) / cells->len;
    return swept;
}

static bool sweep_until(sl_build_race *race, const GPtrArray *cells, const char *stage, size_t most,
                        double deadline, GError **error) {
    for (size_t rounds = 0; (rounds = fewest_rounds(cells)) < most;) {
        if (rounds >= LEAST_SWEEPS && !has_time(race, cells, deadline))
            break;
        if (!sweep(race, cells, stage, error))
            return false;
    }
    return true;
}

static bool fail_for(const sl_cell *cell, GError **error) {
    return sl_fail(error, cell->status == SL_SKIPPED ? SL_EXIT_BAD_INPUT : SL_EXIT_NEGATIVE,
                   "%s cannot be surveyed (%s at length %zu): %s", cell->variant->label,
                   sl_status_name(cell->status), (size_t)cell->workload->length, cell->reason);
}

static bool keep_accepted_workloads(const sl_build_race *race, GError **error) {
    GPtrArray *workloads = race->grid->workloads;
    sl_cell *cell = NULL;
    for (guint i = workloads->len; i-- > 0;) {
        cell = sl_session_cell(race->session, first_entrant(race)->variant, workloads->pdata[i]);
        if (!sl_session_check(race->session, &cell, 1, error))
            return false;
        if (cell->status > SL_SKIPPED || (cell->status == SL_SKIPPED && workloads->len == 1))
            return fail_for(cell, error);
        if (cell->status == SL_SKIPPED)
            g_ptr_array_remove_index(workloads, i);
    }
    return true;
}

/* As many as can be checked and swept twice by the deadline, at the first one's pace. */
static GPtrArray *screened_entrants(const sl_build_race *race, double deadline) {
    const GPtrArray *all = race->grid->entrants;
    GPtrArray *some = g_ptr_array_new();
    g_ptr_array_add(some, all->pdata[0]);
    g_autoptr(GPtrArray) cells = enter(race, some);
    double sweep_seconds = 0;
    for (guint i = 0; i < cells->len; i++)
        sweep_seconds +=
            fmax(((const sl_cell *)cells->pdata[i])->pass_ns * 1e-9, sl_least_round_seconds(1));
    const double overhead = 1.3;
    const double room = (deadline - sl_seconds()) / ((1 + LEAST_SWEEPS) * overhead * sweep_seconds);
    for (guint i = 1; i < all->len && i < room; i++)
        if (!((const sl_entrant *)all->pdata[i])->unoptimised)
            g_ptr_array_add(some, all->pdata[i]);
    return some;
}

/* Without a compiler, only the build that is linked into the program is left. */
static bool check_has_rivals(const GPtrArray *entrants, GError **error) {
    const sl_code *code = NULL;
    for (guint i = 1; i < entrants->len; i++) {
        code = &((const sl_entrant *)entrants->pdata[i])->variant->code;
        if (code->state == SL_BUILT || code->state == SL_UNBUILT)
            return true;
    }
    return !code || sl_fail(error, SL_EXIT_UNAVAILABLE,
                            "a survey needs a second build of the kernel, but %s", code->reason);
}

static bool check_still_timed(const sl_entrant *entrant, GError **error) {
    for (guint i = 0; i < entrant->cells->len; i++)
        if (((const sl_cell *)entrant->cells->pdata[i])->status > SL_OK)
            return fail_for(entrant->cells->pdata[i], error);
    return true;
}

bool sl_screen_builds(sl_build_race *race, double build_deadline, double deadline, GError **error) {
    if (!keep_accepted_workloads(race, error))
        return false;
    g_autoptr(GPtrArray) entrants = screened_entrants(race, deadline);
    if (!build(entrants, build_deadline, error) || !check_has_rivals(entrants, error))
        return false;
    g_autoptr(GPtrArray) cells = enter(race, entrants);
    race->recommended = first_entrant(race);
    return sweep_until(race, cells, "screening", sl_most_sweeps(race->session, SCREEN_SWEEPS),
                       build_deadline, error) &&
           check_still_timed(race->recommended, error);
}

/* The fastest so far, and each of them in the default build, which wins a tie. */
static GPtrArray *leading_entrants(const sl_build_race *race) {
    const GPtrArray *all = race->grid->entrants;
    g_autoptr(GPtrArray) order = sl_fastest_entrants(all, race->recommended);
    GPtrArray *leaders = g_ptr_array_new();
    add_once(leaders, race->recommended);
    for (guint i = 0; i < MIN(order->len, LEADERS); i++) {
        sl_build_point plain = ((const sl_entrant *)order->pdata[i])->point;
        for (sl_build_choice choice = SL_COMPILER_CHOICE; choice <= SL_LEVEL_CHOICE; choice++)
            plain.values[choice] = race->grid->usual.values[choice];
        sl_entrant *twin = sl_entrant_at(all, plain);
        add_once(leaders, order->pdata[i]);
        add_once(leaders, twin && sl_entrant_rounds(twin) > 0 ? twin : NULL);
    }
    return leaders;
}

bool sl_race_leading_builds(sl_build_race *race, double deadline, GError **error) {
    g_autoptr(GPtrArray) leaders = leading_entrants(race);
    g_autoptr(GPtrArray) cells = enter(race, leaders);
    if (!sweep_until(race, cells, "racing the leading",
                     sl_most_sweeps(race->session, LEADER_SWEEPS), deadline, error) ||
        !check_still_timed(race->recommended, error))
        return false;
    race->recommended = sl_recommend(leaders, race->recommended, race->grid->usual);
    return true;
}

sl_build_point sl_usual_beside(const sl_build_race *race) {
    sl_build_point usual = race->grid->usual;
    const bool has_axes = usual.values[SL_UNROLL_CHOICE] || usual.values[SL_TABLE_CHOICE];
    for (sl_build_choice i = SL_COMPILER_CHOICE; has_axes && i <= SL_LEVEL_CHOICE; i++)
        usual.values[i] = race->recommended->point.values[i];
    return usual;
}

static GPtrArray *finalists(const sl_build_race *race) {
    GPtrArray *entrants = sl_neighbours(race->grid->entrants, race->recommended);
    add_once(entrants, race->recommended);
    add_once(entrants, sl_entrant_at(race->grid->entrants, sl_usual_beside(race)));
    return entrants;
}

static bool is_decided(const sl_build_race *race) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(sl_tried_value));
    sl_choice_finding finding = {.values = values};
    for (sl_build_choice i = 0; i < SL_BUILD_CHOICES && finding.outcome != SL_UNDECIDED; i++)
        sl_judge_choice(race->grid->entrants, race->recommended, i, &finding);
    return finding.outcome != SL_UNDECIDED;
}

static bool wants_sweep(const sl_build_race *race, const GPtrArray *cells, double deadline,
                        double last_deadline) {
    const size_t rounds = fewest_rounds(cells);
    if (rounds < sl_most_sweeps(race->session, FINAL_SWEEPS) &&
        (rounds < LEAST_SWEEPS || has_time(race, cells, deadline)))
        return true;
    return rounds < sl_most_sweeps(race->session, MOST_FINAL_SWEEPS) &&
           has_time(race, cells, last_deadline) && !is_decided(race);
}

bool sl_decide_choices(sl_build_race *race, double deadline, double last_deadline, GError **error) {
    for (;;) {
        race->recommended = sl_improve_on(race->grid->entrants, race->recommended);
        g_autoptr(GPtrArray) entrants = finalists(race);
        if (!build(entrants, last_deadline, error))
            return false;
        g_autoptr(GPtrArray) cells = enter(race, entrants);
        if (!wants_sweep(race, cells, deadline, last_deadline))
            return true;
        if (!sweep(race, cells, "weighing each choice, with", error) ||
            !check_still_timed(race->recommended, error))
            return false;
    }
}
