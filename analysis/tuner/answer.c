/* The last stage: the exported file on data that took no part in the choice, and what to tell. */
#include "analysis/results/captions.h"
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

bool sl_hold_out(sl_tuning *tuning, double deadline, GError **error) {
    const bool late = sl_seconds() + sl_hold_out_seconds(tuning) > sl_tuning_deadline(tuning, 1);
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        const sl_variant *const entrants[] = {point->exported, tuning->lister, point->baseline,
                                              point->choice};
        for (size_t e = 0; e < G_N_ELEMENTS(entrants); e++)
            if (entrants[e])
                sl_live_enter(tuning, &point->held_out, entrants[e]);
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

static sl_entry best_rival(const sl_tuning *tuning, const sl_tuning_point *point) {
    g_autoptr(GArray) standings = sl_live_standings(tuning, &point->held_out, false);
    for (guint i = 0; i < standings->len; i++) {
        const sl_entry entry = g_array_index(standings, sl_entry, i);
        if (entry.variant != point->exported && entry.variant != tuning->lister)
            return entry;
    }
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
        g_ptr_array_add(needed, sl_live_enter(tuning, &point->screen, point->baseline));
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
    g_autofree char *where = ours->workload->needle
                                 ? g_strconcat("For ", sl_caption_call(ours->workload), NULL)
                                 : g_strdup_printf("At length %zu in %s of %s", point->length, size,
                                                   point->race.workload->name);
    if (sl_ratio_sign(ratio) > 0)
        sl_add_sentence(tuning->advice, "%s, %s (%s) is %.2fx as fast as %s (%.2f-%.2f).", where,
                        rival.cell->variant->label, kind, ratio.value, ours->variant->label,
                        ratio.low, ratio.high);
}

static void advise_on_point(sl_tuning *tuning, const sl_tuning_point *point, const sl_cell *result,
                            sl_entry rival) {
    if (result && rival.cell && !sl_is_exportable(tuning, rival.variant) && !point->left_to_libc)
        advise(tuning, point, result, rival,
               rival.variant == point->baseline ? "the C library's own"
                                                : "which tuned.c cannot hold",
               tuning->points->len);
    const sl_entry fastest = sl_live_leader(tuning, &point->race, false);
    const sl_cell *chosen = sl_live_timed(&point->race, point->choice);
    if (chosen && fastest.cell && !sl_variant_has_default_build(fastest.variant))
        advise(tuning, point, chosen, fastest, "another build", tuning->points->len);
}

/* The finder's speed, which the headline does not give. */
static void advise_on_listing(sl_tuning *tuning) {
    g_auto(sl_geometric_mean) gain = {0};
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        add_ratio(&gain, sl_live_timed(&point->held_out, point->exported),
                  sl_live_timed(&point->held_out, tuning->lister), point->weight);
    }
    const sl_estimate ratio = sl_geometric_mean_estimate(&gain);
    if (!isnan(ratio.value))
        sl_add_sentence(tuning->advice,
                        "Listing the matches with %s_finder_list is %.2fx as fast as the loop "
                        "of first matches that is timed above (%.2f-%.2f).",
                        tuning->request->prefix, ratio.value, ratio.low, ratio.high);
}

/* tuned.c's cell; or if it could not be built, that of the kernel which it holds. */
static const sl_cell *result_at(const sl_tuning_point *point) {
    return sl_live_timed(&point->held_out, point->exported ? point->exported : point->choice);
}

/* A program feels the sum of its searches' times, so that, and no mean of ratios, is its gain. The
 * needles take their rounds in sweeps, and the intervals are over those. */
static void predict_saving(const sl_tuning *tuning, sl_tuning_result *answer) {
    g_autoptr(GArray) sums = g_array_new(FALSE, TRUE, 2 * sizeof(double));
    guint sweeps = G_MAXUINT;
    double run_ns = 0;
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        const sl_cell *const cells[] = {sl_live_timed(&point->held_out, point->baseline),
                                        result_at(point)};
        run_ns = point->held_out.workload->recorded.run_ns;
        for (guint side = 0; cells[0] && cells[1] && side < 2; side++) {
            g_autoptr(GArray) times = sl_round_times(cells[side]);
            g_array_set_size(sums, sweeps = MIN(sweeps, times->len));
            for (guint r = 0; r < sweeps; r++)
                ((double *)sums->data)[2 * r + side] +=
                    point->held_out.workload->recorded.weight *
                    exp(g_array_index(times, sl_round_time, r).log_ns);
        }
    }
    g_autofree double *logs = g_new(double, sums->len + 1), *savings = g_new(double, sums->len + 1);
    for (guint r = 0; r < sums->len; r++) {
        const double *sweep = (const double *)sums->data + (size_t)2 * r;
        logs[r] = log(sweep[0] / sweep[1]);
        savings[r] = sweep[0] - sweep[1];
    }
    answer->speedup = sl_exp(sl_mean(logs, sums->len, 1));
    answer->saving_ns = sl_mean(savings, sums->len, 1);
    answer->run_ns = run_ns;
}

static double ns_a_call(const sl_cell *cell) {
    return cell ? sl_cell_time(cell).value / sl_calls_in_pass(cell->workload) : (double)NAN;
}

static const char *what_it_uses(const sl_tuning_point *point) {
    const sl_cell *choice = sl_live_timed(&point->held_out, point->choice);
    return point->left_to_libc ? "libc"
           : choice            ? choice->variant->label
                               : sl_search_before_table(point);
}

static sl_tuned_case case_at(sl_tuning *tuning, sl_tuning_point *point, sl_entry rival) {
    const sl_cell *result = result_at(point);
    const sl_cell *baseline = sl_live_timed(&point->held_out, point->baseline);
    const sl_variant *counted = point->left_to_libc ? NULL : explainer(tuning, point);
    const bool has_rate = result && result->workload->mode != SL_FIRST;
    return (sl_tuned_case){
        .workload_id = sl_live_enter(tuning, &point->held_out, point->baseline)->workload_id,
        .weight = point->weight,
        .function = point->call->function,
        .choice = what_it_uses(point),
        .best = rival.cell ? rival.cell->variant->label : NULL,
        .gbps = has_rate ? sl_searched_bytes(result->workload) / sl_cell_time(result).value
                         : (double)NAN,
        .call_ns = ns_a_call(result),
        .libc_call_ns = ns_a_call(baseline),
        .speedup = ratio_of(baseline, result),
        .regret = ratio_of(result, rival.cell),
        .choice_row = row_id(sl_live_timed(&point->held_out, point->choice)),
        .tuned_row = row_id(sl_live_timed(&point->held_out, point->exported)),
        .counted_row = counted ? row_id(sl_live_enter(tuning, &point->screen, counted)) : SL_NO_ROW,
        .counted_baseline_row = row_id(sl_live_enter(tuning, &point->screen, point->baseline)),
    };
}

sl_tuning_result sl_tuning_answer(sl_tuning *tuning) {
    advise_on_listing(tuning);
    g_auto(sl_geometric_mean) speedup = {0};
    g_auto(sl_geometric_mean) regret = {0};
    size_t without_baseline = 0;
    sl_tuning_result answer = {.only_libc = sl_only_calls_libc(&tuning->plan),
                               .timed = tuning->has_compiler,
                               .caveat = tuning->caveat,
                               .prefix = tuning->plan.prefix,
                               .calls = sl_planned_calls(&tuning->plan),
                               .saving_ns = {NAN, NAN, NAN},
                               .run_ns = NAN,
                               .cases = g_array_new(FALSE, FALSE, sizeof(sl_tuned_case))};
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        const sl_cell *result = result_at(point);
        const sl_cell *baseline = sl_live_timed(&point->held_out, point->baseline);
        const sl_entry rival = best_rival(tuning, point);
        advise_on_point(tuning, point, result, rival);
        const sl_tuned_case one = case_at(tuning, point, rival);
        g_array_append_val(answer.cases, one);
        add_ratio(&speedup, baseline, result, point->weight);
        /* Where no rival beats it, it is itself the fastest. */
        add_ratio(&regret, result, one.regret.value > 1 ? rival.cell : result, point->weight);
        without_baseline += !baseline;
    }
    if (without_baseline > 0)
        sl_add_sentence(tuning->left_out,
                        "libc was not timed on %zu of the %u workloads, so the speed over libc "
                        "leaves those out.",
                        without_baseline, tuning->points->len);
    answer.speedup = sl_geometric_mean_estimate(&speedup);
    answer.regret = sl_geometric_mean_estimate(&regret);
    if (tuning->request->workload->calls)
        predict_saving(tuning, &answer);
    return answer;
}
