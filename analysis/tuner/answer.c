/* The last stage: the exported file on data that took no part in the choice, and what to tell. */
#include "analysis/results/notes.h"
#include "analysis/stats/geometric_mean.h"
#include "analysis/tuner/tuning_private.h"
#include "bench/counting/count.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

enum { LEAST_ROUNDS = 2, USUAL_ROUNDS = 3, MOST_ROUNDS = 16, RIVALS = 3 };

double sl_hold_out_seconds(const sl_tuning *tuning) {
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    for (guint i = 0; i < tuning->points->len; i++)
        sl_live_add_cells(&((const sl_tuning_point *)tuning->points->pdata[i])->race, cells);
    /* Its rivals are the race's, or fewer, and its check costs about a round. */
    return (1 + USUAL_ROUNDS) *
           sl_round_seconds(tuning->session, (sl_cell *const *)cells->pdata, cells->len);
}

static void enter_rivals(sl_tuning *tuning, sl_tuning_point *point, bool only_the_best) {
    g_autoptr(GArray) standings = sl_live_standings(tuning, &point->race, false);
    for (guint s = 0, rivals = 0; s < standings->len && !(only_the_best && rivals > 0); s++) {
        const sl_variant *rival = g_array_index(standings, sl_entry, s).variant;
        if ((rival->source->origin == SL_ORIGIN_PEER && !only_the_best) ||
            (sl_variant_has_default_build(rival) && rivals++ < RIVALS))
            sl_live_enter(tuning, &point->held_out, rival);
    }
}

bool sl_hold_out(sl_tuning *tuning, const GPtrArray *exported, double deadline, GError **error) {
    const bool late = sl_seconds() + sl_hold_out_seconds(tuning) > sl_tuning_deadline(tuning, 1);
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        for (guint e = 0; e < exported->len; e++)
            sl_live_enter(tuning, &point->held_out, exported->pdata[e]);
        sl_live_enter(tuning, &point->held_out, tuning->baseline);
        if (point->choice)
            sl_live_enter(tuning, &point->held_out, point->choice);
        enter_rivals(tuning, point, late);
        sl_live_add_cells(&point->held_out, cells);
    }
    const size_t asked = sl_session_measure(tuning->session)->rounds;
    sl_cell *const *all = (sl_cell *const *)cells->pdata;
    for (size_t rounds = 1; rounds <= (asked ? asked : MOST_ROUNDS); rounds++) {
        if (rounds > (asked  ? asked
                      : late ? LEAST_ROUNDS
                             : USUAL_ROUNDS) &&
            sl_seconds() + sl_round_seconds(tuning->session, all, cells->len) > deadline)
            break;
        sl_tuning_progress(tuning, "timing the result on held-out data: round %zu", rounds);
        if (!sl_session_rounds(tuning->session, all, cells->len, rounds, INFINITY, error))
            return false;
    }
    return true;
}

static sl_entry best_rival(const sl_tuning *tuning, const sl_tuning_point *point,
                           const GPtrArray *exported) {
    g_autoptr(GArray) standings = sl_live_standings(tuning, &point->held_out, false);
    for (guint i = 0; i < standings->len; i++)
        if (!g_ptr_array_find((GPtrArray *)exported, g_array_index(standings, sl_entry, i).variant,
                              NULL))
            return g_array_index(standings, sl_entry, i);
    return (sl_entry){NULL, NULL};
}

/* Whose counts explain a point: its choice, or where the simulator cannot run that, the widest
 * form of the same kernel that it can. */
static const sl_variant *explainer(const sl_tuning *tuning, const sl_tuning_point *point) {
    if (!point->choice || sl_session_can_count(tuning->session, point->choice))
        return point->choice;
    const sl_variant *narrower = point->choice;
    for (guint i = 0; i < tuning->candidates; i++) {
        const sl_variant *other = tuning->variants->pdata[i];
        if (other->source == point->choice->source && !other->code.uses_avx512 &&
            sl_variant_has(other, "isa", "avx2"))
            narrower = other;
    }
    return narrower;
}

/* On the screen's small workloads, since a simulation is slow; the answer's cells go first. */
bool sl_count_leaders(sl_tuning *tuning, double deadline, GError **error) {
    g_autoptr(GPtrArray) needed = g_ptr_array_new();
    g_autoptr(GPtrArray) others = g_ptr_array_new();
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        if (point->choice)
            g_ptr_array_add(needed,
                            sl_live_enter(tuning, &point->screen, explainer(tuning, point)));
        g_ptr_array_add(needed, sl_live_enter(tuning, &point->screen, tuning->baseline));
    }
    for (guint place = 0; place < tuning->candidates; place++) {
        for (guint i = 0; i < tuning->points->len; i++) {
            const GArray *entries = ((sl_tuning_point *)tuning->points->pdata[i])->screen.entries;
            if (place < entries->len)
                g_ptr_array_add(others, g_array_index(entries, sl_entry, place).cell);
        }
    }
    const double least_seconds = CLAMP(sl_tuning_deadline(tuning, 1) - sl_seconds(), 0.3, 3);
    sl_tuning_progress(tuning, "counting events");
    return sl_session_count(tuning->session, (sl_cell **)needed->pdata, needed->len, NULL,
                            fmax(deadline, sl_seconds() + least_seconds), error) &&
           sl_session_count(tuning->session, (sl_cell **)others->pdata, others->len, NULL, deadline,
                            error);
}

static sl_estimate ratio_of(const sl_cell *over, const sl_cell *under) {
    return over && under ? sl_cell_ratio(over, under, 1) : (sl_estimate){NAN, NAN, NAN};
}

static void add_ratio(sl_geometric_mean *mean, const sl_cell *over, const sl_cell *under,
                      double weight) {
    if (!over || !under)
        return;
    g_autoptr(GArray) top = sl_round_times(over);
    g_autoptr(GArray) bottom = sl_round_times(under);
    g_autoptr(GArray) ratios = sl_log_ratios(top, bottom);
    sl_geometric_mean_add(mean, ratios, weight);
}

static int64_t row_id(const sl_cell *cell) {
    return cell ? (int64_t)cell->id : SL_NO_ROW;
}

static void advise(sl_tuning *tuning, const sl_tuning_point *point, const sl_cell *ours,
                   sl_entry rival, const char *kind, size_t comparisons) {
    const sl_estimate ratio = sl_cell_ratio(ours, rival.cell, comparisons);
    g_autofree char *size = sl_format_size(point->series->search_bytes);
    if (sl_ratio_sign(ratio) > 0)
        sl_add_sentence(tuning->advice,
                        "At length %zu in %s of %s, %s (%s) is %.2fx as fast as %s (%.2f-%.2f).",
                        point->length, size, point->race.workload->name, rival.cell->variant->label,
                        kind, ratio.value, ours->variant->label, ratio.low, ratio.high);
}

static void advise_on_point(sl_tuning *tuning, const sl_tuning_point *point, const sl_cell *result,
                            sl_entry rival) {
    if (result && rival.cell && !sl_is_exportable(tuning, rival.variant))
        advise(tuning, point, result, rival, "which tuned.c cannot hold", tuning->points->len);
    const sl_entry fastest = sl_live_leader(tuning, &point->race, false);
    const sl_cell *chosen = sl_live_timed(&point->race, point->choice);
    if (chosen && fastest.cell && !sl_variant_has_default_build(fastest.variant))
        advise(tuning, point, chosen, fastest, "another build", tuning->points->len);
}

/* The other calls' speed, which the headline does not give. */
static void advise_on_calls(sl_tuning *tuning, const GPtrArray *calls) {
    for (guint c = 1; c < calls->len; c++) {
        g_auto(sl_geometric_mean) gain = {0};
        for (guint i = 0; i < tuning->points->len; i++) {
            const sl_tuning_point *point = tuning->points->pdata[i];
            add_ratio(&gain, sl_live_timed(&point->held_out, calls->pdata[0]),
                      sl_live_timed(&point->held_out, calls->pdata[c]), point->weight);
        }
        const sl_estimate ratio = sl_geometric_mean_estimate(&gain);
        if (!isnan(ratio.value))
            sl_add_sentence(tuning->advice,
                            "Listing the matches with %s_finder_list is %.2fx as fast as the loop "
                            "of first matches that is timed above (%.2f-%.2f).",
                            tuning->request->prefix, ratio.value, ratio.low, ratio.high);
    }
}

json_t *sl_tuning_answer(sl_tuning *tuning, const GPtrArray *calls) {
    const sl_variant *exported = calls->len > 0 ? calls->pdata[0] : NULL;
    advise_on_calls(tuning, calls);
    g_auto(sl_geometric_mean) speedup = {0};
    g_auto(sl_geometric_mean) regret = {0};
    size_t without_baseline = 0;
    g_auto(sl_tuning_result) answer = {exported != NULL, tuning->caveat,
                                       .cases = g_array_new(FALSE, FALSE, sizeof(sl_tuned_case))};
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        const sl_cell *tuned = sl_live_timed(&point->held_out, exported);
        const sl_cell *choice = sl_live_timed(&point->held_out, point->choice);
        const sl_cell *result = exported ? tuned : choice;
        const sl_cell *baseline = sl_live_enter(tuning, &point->held_out, tuning->baseline);
        const sl_entry rival = best_rival(tuning, point, calls);
        advise_on_point(tuning, point, result, rival);
        const sl_cell *timed_baseline = sl_cell_is_timed(baseline) ? baseline : NULL;
        const bool has_rate = result && baseline->workload->mode != SL_FIRST;
        const sl_tuned_case one = {
            .workload_id = baseline->workload_id,
            .weight = point->weight,
            .choice = choice ? choice->variant->label : NULL,
            .best = rival.cell ? rival.cell->variant->label : NULL,
            .gbps = has_rate ? sl_searched_bytes(result->workload) / sl_cell_time(result).value
                             : (double)NAN,
            .speedup = ratio_of(timed_baseline, result),
            .regret = ratio_of(result, rival.cell),
            .choice_row = row_id(choice),
            .tuned_row = row_id(tuned),
            .counted_row = point->choice ? row_id(sl_live_enter(tuning, &point->screen,
                                                                explainer(tuning, point)))
                                         : SL_NO_ROW,
            .counted_baseline_row = row_id(sl_live_enter(tuning, &point->screen, tuning->baseline)),
        };
        g_array_append_val(answer.cases, one);
        add_ratio(&speedup, timed_baseline, result, point->weight);
        /* Where no rival beats it, it is itself the fastest. */
        add_ratio(&regret, result, one.regret.value > 1 ? rival.cell : result, point->weight);
        without_baseline += !timed_baseline;
    }
    if (without_baseline > 0)
        sl_add_sentence(tuning->left_out,
                        "libc was not timed on %zu of the %u workloads, so the speed over libc "
                        "leaves those out.",
                        without_baseline, tuning->points->len);
    answer.speedup = sl_geometric_mean_estimate(&speedup);
    answer.regret = sl_geometric_mean_estimate(&regret);
    return sl_tuning_result_json(&answer, sl_session_run(tuning->session));
}
