#include "analysis/results/sharing.h"

#include "analysis/results/captions.h"
#include "analysis/stats/ranks.h"

#include <math.h>

static const double least_mentioned = 0.02;

enum { LEAST_ROUNDS = 2 }; /* in a state, for an interval */

sl_core_states sl_run_core_states(const sl_run *run) {
    g_autoptr(GArray) widths = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint c = 0; c < run->cells->len; c++) {
        const GArray *samples = ((const sl_cell *)run->cells->pdata[c])->samples;
        for (guint i = 0; i < samples->len; i++)
            if (g_array_index(samples, sl_sample, i).width > 0)
                g_array_append_val(widths, g_array_index(samples, sl_sample, i).width);
    }
    if (widths->len == 0)
        return (sl_core_states){NAN, NAN, NAN, false};
    const double known = sl_json_number_at(run->notes, "full_width");
    return sl_find_core_states((const double *)widths->data, widths->len, fmax(known, 0));
}

/* Of sl_row: those that rank first in one state. NULL if a rival for that has too few rounds in it.
 * Sharing slows a kernel by up to 1.9 times, so one that is further behind is no rival. */
static GPtrArray *winners_when(const sl_contest *contest, bool alone) {
    g_autoptr(GArray) rivals = g_array_new(FALSE, FALSE, sizeof(sl_ranked));
    for (guint i = 0; i < contest->rows->len; i++) {
        sl_row *row = contest->rows->pdata[i];
        if (!sl_row_timed(row) || sl_row_loss(contest, row).value > 2)
            continue;
        const sl_ranked rival = {alone ? row->alone : row->shared, row->cell->same_as != NULL,
                                 .owner = row};
        g_array_append_val(rivals, rival);
    }
    sl_rank(rivals);
    g_autoptr(GPtrArray) winners = g_ptr_array_new();
    for (guint i = 0; i < rivals->len; i++) {
        const sl_ranked rival = g_array_index(rivals, sl_ranked, i);
        if (rivals->len > 1 && rival.times->len < LEAST_ROUNDS)
            return NULL;
        if (rival.rank == 1 || rivals->len == 1)
            g_ptr_array_add(winners, rival.owner);
    }
    return g_steal_pointer(&winners);
}

/* Where it depends, sets *how unless that is set. */
static sl_dependence dependence_in(const sl_contest *contest, char **how) {
    g_autoptr(GPtrArray) alone = winners_when(contest, true);
    g_autoptr(GPtrArray) shared = winners_when(contest, false);
    if (!alone || !shared)
        return SL_DEPENDENCE_UNKNOWN;
    for (guint i = 0; i < alone->len; i++)
        if (g_ptr_array_find(shared, alone->pdata[i], NULL))
            return SL_SAME_WINNER;
    if (!*how)
        *how = g_strdup_printf(
            "on %s at length %s, %s wins on a core to itself and %s on a shared one",
            sl_caption_condition(contest), sl_caption_length(contest),
            ((const sl_row *)alone->pdata[0])->variant->label,
            ((const sl_row *)shared->pdata[0])->variant->label);
    return SL_WINNER_DEPENDS;
}

sl_sharing sl_find_sharing(sl_core_states states, const GPtrArray *contests) {
    sl_sharing sharing = {states, SL_SAME_WINNER, NULL};
    if (!states.two_states || states.shared_share < least_mentioned)
        return sharing;
    size_t counts[SL_DEPENDENCE_UNKNOWN + 1] = {0};
    size_t races = 0;
    g_autofree char *how = NULL;
    for (guint i = 0; i < contests->len; i++) {
        const sl_contest *contest = contests->pdata[i];
        if (contest->race && contest->rows->len > 1 && sl_row_timed(contest->rows->pdata[1])) {
            counts[dependence_in(contest, &how)]++;
            races++;
        }
    }
    GString *message = g_string_new(NULL);
    g_string_printf(
        message,
        "In %.0f%% of the samples another thread shared the core, which slows kernels unequally.",
        100 * states.shared_share);
    if (counts[SL_WINNER_DEPENDS] > 0) {
        sharing.dependence = SL_WINNER_DEPENDS;
        g_string_append_printf(message, " The winner depends on that in %zu of %zu workloads: %s.",
                               counts[SL_WINNER_DEPENDS], races, how);
    } else if (counts[SL_DEPENDENCE_UNKNOWN] > 0) {
        sharing.dependence = SL_DEPENDENCE_UNKNOWN;
        g_string_append_printf(message,
                               " In %zu of %zu workloads, too few rounds saw both states to tell "
                               "whether the winner depends on that.",
                               counts[SL_DEPENDENCE_UNKNOWN], races);
    } else if (races > 0) {
        g_string_append(message, " No winner depends on that.");
    }
    sharing.message = g_string_free(message, FALSE);
    return sharing;
}

json_t *sl_sharing_json(const sl_sharing *sharing) {
    if (isnan(sharing->states.shared_share))
        return json_null();
    return json_pack("{so so so ss?}", "shared", sl_json_number(sharing->states.shared_share),
                     "full_width", sl_json_number(sharing->states.full_width), "winner_depends",
                     sharing->dependence == SL_DEPENDENCE_UNKNOWN
                         ? json_null()
                         : json_boolean(sharing->dependence == SL_WINNER_DEPENDS),
                     "message", sharing->message);
}
