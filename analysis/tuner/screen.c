/* The first stage: every candidate, briefly. Those that come close go on to the race. */
#include "analysis/tuner/tuning_private.h"

#include "system/order.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/isa.h"

#include <math.h>
#include <string.h>

enum { SCREEN_ROUNDS = 2, CHECK_BATCH = 16, LEAST_PROMOTED = 2, MOST_PROMOTED = 6 };
/* A brief look on less text can be this wrong about a kernel. */
static const double promotion_reach = 2;
/* A cell that takes this long, and is this far behind, is not worth its rounds. */
static const double hopeless_ns = 60e6;
static const double hopeless_ratio = 20;

/* However late it is, the likeliest few get this long to show themselves. */
static const double least_check_seconds = 0.15;
/* With less than this left, the export needs nearly all of it. */
static const double hurry_seconds = 9;

bool sl_axis_is_pinned(const sl_tuning *tuning, const char *axis) {
    const sl_matrix_request *matrix = tuning->request->matrix;
    g_autofree char *setting = g_strconcat(axis, "=", NULL);
    for (char **flag = matrix->axes; flag && *flag; flag++)
        if (g_str_has_prefix(*flag, setting))
            return true;
    for (char **kernel = matrix->kernels; kernel && *kernel; kernel++) {
        const char *at = strstr(*kernel, setting);
        if (at && at > *kernel && (at[-1] == ':' || at[-1] == ','))
            return true;
    }
    return (matrix->unroll && strcmp(axis, "unroll") == 0) ||
           (matrix->table && strcmp(axis, "table") == 0);
}

/* Every instruction set's form is linked in, and the widest is not always the fastest. */
static void add_narrower_forms(sl_tuning *tuning, const sl_variant *variant) {
    const sl_axis *isa = sl_source_axis(variant->source, "isa");
    for (char **value = isa ? isa->values : NULL; value && *value; value++) {
        g_autoptr(sl_variant) form = sl_variant_copy(variant);
        if (strcmp(*value, isa->default_value) != 0 && sl_cpu_runs(*value) &&
            sl_variant_set_axis(form, "isa", *value, NULL) && !sl_needs_compiling(form))
            g_ptr_array_add(tuning->variants, g_steal_pointer(&form));
    }
}

/* Otherwise only scalar kernels would race, and pass for that instruction set's best. */
static bool check_instruction_sets(const GPtrArray *variants, GError **error) {
    const char *lacking = NULL;
    for (guint i = 0; i < variants->len; i++) {
        const char *isa = sl_variant_value(variants->pdata[i], "isa");
        if (isa && sl_cpu_runs(isa))
            return true;
        lacking = isa ? isa : lacking;
    }
    return !lacking || sl_fail(error, SL_EXIT_UNAVAILABLE,
                               "isa=%s is refused: this CPU cannot run %s", lacking, lacking);
}

/* Each kernel races in that instruction set, or in a narrower one if the user or the kernel says
 * so.
 */
static bool keep_to(sl_tuning *tuning, const sl_isa *only, GError **error) {
    if (!sl_cpu_runs(only->name))
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "--isa %s: this CPU cannot run %s, so tune on one that can, or write an "
                       "untuned file with 'export --format c --isa %s'",
                       only->name, only->title, only->name);
    for (guint i = tuning->variants->len; i-- > 0;) {
        sl_variant *variant = tuning->variants->pdata[i];
        const bool pinned = sl_variant_axis_is_asked(variant, "isa");
        if (!pinned)
            sl_variant_set_axis(variant, "isa", only->name, NULL);
        const sl_isa *isa = sl_isa_named(sl_variant_value(variant, "isa"));
        if (!isa || sl_isa_includes(only, isa))
            continue;
        if (pinned || variant->named)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "--isa %s leaves no place for %s in %s",
                           only->name, variant->source->name, isa->title);
        g_ptr_array_remove_index(tuning->variants, i);
    }
    if (only != sl_widest_isa())
        sl_add_sentence(
            tuning->advice,
            "The kernels were held to %s, but libc and any peers could use this CPU's %s.",
            only->title, sl_widest_isa()->title);
    return true;
}

bool sl_make_candidates(sl_tuning *tuning, GError **error) {
    /* The whole request is expanded once, to have a bad compiler or flag refused now. */
    sl_matrix_request request = *tuning->request->matrix;
    request.ignore_case = tuning->request->workload->ignore_case;
    g_autoptr(GPtrArray) checked = sl_matrix_expand(&request, error);
    request.cc = request.opt = request.march = request.cflags = NULL;
    if (!checked || !check_instruction_sets(checked, error) ||
        !(tuning->variants = sl_matrix_expand(&request, error)))
        return false;
    const sl_isa *only = tuning->request->scope.isa;
    if (only && !keep_to(tuning, only, error))
        return false;
    const guint selected = only || sl_axis_is_pinned(tuning, "isa") ? 0 : tuning->variants->len;
    for (guint i = 0; i < selected; i++)
        add_narrower_forms(tuning, tuning->variants->pdata[i]);
    tuning->candidates = tuning->variants->len;
    return true;
}

static double pass_ns(const sl_cell *cell) {
    return cell->status == SL_OK ? cell->pass_ns : (double)NAN;
}

/* What the screen has learnt of a candidate, to spend its time on the likely ones first. */
typedef struct {
    double least_lag; /* behind the best, wherever it did best; first, for sl_by_number */
    const sl_variant *variant;
    bool hopeless;
} prospect;

static bool is_worth_trying(const prospect *candidate) {
    return !candidate->hopeless && candidate->variant->code.state != SL_UNBUILT;
}

/* Appends the cells worth timing to `timed`, and says how many candidates it left out. */
static bool screen_point(sl_tuning *tuning, sl_tuning_point *point, GArray *prospects,
                         double deadline, GPtrArray *timed, size_t *left_out, GError **error) {
    prospect *all = (prospect *)prospects->data;
    g_autofree sl_cell **cells = g_new0(sl_cell *, prospects->len);
    g_autoptr(GPtrArray) batch = g_ptr_array_new();
    g_ptr_array_add(batch, sl_live_enter(tuning, &point->screen, point->baseline));
    double best = INFINITY;
    for (guint next = 0; next < prospects->len;) {
        for (; next < prospects->len && batch->len < CHECK_BATCH; next++)
            if (is_worth_trying(&all[next]))
                g_ptr_array_add(
                    batch, cells[next] = sl_live_enter(tuning, &point->screen, all[next].variant));
        if (!sl_session_check_until(tuning->session, (sl_cell **)batch->pdata, batch->len,
                                    fmax(deadline, sl_seconds() + least_check_seconds), error))
            return false;
        for (guint i = 0; i < batch->len; i++)
            best = fmin(best, pass_ns(batch->pdata[i]));
        g_ptr_array_set_size(batch, 0);
        if (sl_seconds() > deadline)
            break;
    }
    g_ptr_array_add(timed, sl_live_enter(tuning, &point->screen, point->baseline));
    for (guint i = 0; i < prospects->len; i++) {
        *left_out += !cells[i] || cells[i]->status == SL_PENDING;
        if (!cells[i] || cells[i]->status == SL_PENDING)
            continue;
        const double lag = pass_ns(cells[i]) / best;
        all[i].least_lag = all[i].least_lag > 0 ? fmin(all[i].least_lag, lag) : fmax(lag, 0);
        all[i].hopeless = cells[i]->status == SL_TIMEOUT ||
                          sl_is_for_lack_of_time(cells[i]->reason) ||
                          (pass_ns(cells[i]) > hopeless_ns && lag > hopeless_ratio);
        if (!all[i].hopeless)
            g_ptr_array_add(timed, cells[i]);
    }
    g_array_sort(prospects, sl_by_number);
    return true;
}

typedef struct {
    double ns; /* first, for sl_by_number */
    const sl_variant *variant;
} showing;

/* By the rounds where the budget allowed any, and else by the check's rough time. */
static GArray *showings_at(const sl_tuning_point *point) {
    GArray *showings = g_array_new(FALSE, FALSE, sizeof(showing));
    const double sets = (double)point->screen.workload->sets;
    for (guint i = 0; i < point->screen.entries->len; i++) {
        const sl_entry entry = g_array_index(point->screen.entries, sl_entry, i);
        const showing own = {.variant = entry.variant,
                             .ns = sl_cell_rounds(entry.cell) ? sl_cell_time(entry.cell).value
                                                              : pass_ns(entry.cell) / sets};
        if (!isnan(own.ns))
            g_array_append_val(showings, own);
    }
    g_array_sort(showings, sl_by_number);
    return showings;
}

/* A baseline that was too slow for the screen would only be waited for, and dropped, again. */
static bool drop_slow_baseline(sl_tuning *tuning, sl_tuning_point *point, GError **error) {
    if (!sl_is_for_lack_of_time(sl_live_enter(tuning, &point->screen, point->baseline)->reason))
        return true;
    sl_cell *const later[] = {sl_live_enter(tuning, &point->race, point->baseline),
                              sl_live_enter(tuning, &point->held_out, point->baseline)};
    return sl_session_give_up(tuning->session, later, G_N_ELEMENTS(later), error);
}

static void promote(sl_tuning *tuning, sl_tuning_point *point) {
    const size_t most = sl_seconds() + hurry_seconds > sl_tuning_deadline(tuning, 1)
                            ? LEAST_PROMOTED
                            : MOST_PROMOTED;
    g_autoptr(GArray) showings = showings_at(point);
    const showing *all = (const showing *)showings->data;
    sl_live_enter(tuning, &point->race, point->baseline);
    size_t promoted = 0;
    double best = NAN;
    for (guint i = 0; i < showings->len; i++) {
        const bool exportable = sl_is_exportable(tuning, all[i].variant);
        best = exportable && promoted == 0 ? all[i].ns : best;
        const bool is_close = !(all[i].ns > promotion_reach * best);
        const bool is_wanted =
            exportable ? promoted < (is_close ? most : LEAST_PROMOTED) : is_close && i < most;
        promoted += exportable && is_wanted;
        const bool is_peer = all[i].variant->source->origin == SL_ORIGIN_PEER;
        if (is_wanted || (is_peer && all[i].ns < hopeless_ratio * all[0].ns))
            sl_live_enter(tuning, &point->race, all[i].variant);
    }
}

static bool is_baseline(const sl_tuning *tuning, const sl_variant *variant) {
    for (guint i = 0; i < tuning->points->len; i++)
        if (((const sl_tuning_point *)tuning->points->pdata[i])->baseline == variant)
            return true;
    return false;
}

bool sl_screen_candidates(sl_tuning *tuning, double deadline, GError **error) {
    g_autoptr(GArray) prospects = g_array_new(FALSE, TRUE, sizeof(prospect));
    for (guint i = 0; i < tuning->candidates; i++)
        if (!is_baseline(tuning, tuning->variants->pdata[i]))
            g_array_append_val(prospects, ((prospect){.variant = tuning->variants->pdata[i]}));
    g_autoptr(GPtrArray) timed = g_ptr_array_new();
    size_t left_out = 0;
    const guint points = tuning->points->len;
    for (guint i = 0; i < points; i++) {
        sl_tuning_progress(tuning, "screening %zu candidates: workload %u of %u",
                           tuning->candidates, i + 1, points);
        /* The first point may take long: it is all that orders the candidates for the others. */
        const double share = i == 0 ? 1 : 1.0 / (points - i);
        if (!sl_is_minor(tuning->points->pdata[i]) &&
            !screen_point(tuning, tuning->points->pdata[i], prospects,
                          sl_seconds() + share * fmax(deadline - sl_seconds(), i == 0 ? 1 : 0),
                          timed, &left_out, error))
            return false;
    }
    for (size_t rounds = 1; rounds <= SCREEN_ROUNDS; rounds++) {
        sl_tuning_progress(tuning, "screening %zu candidates: round %zu", tuning->candidates,
                           rounds);
        if (!sl_session_rounds(tuning->session, (sl_cell **)timed->pdata, timed->len, rounds,
                               deadline, error))
            return false;
    }
    size_t untimed = 0;
    for (guint i = 0; i < timed->len; i++)
        untimed +=
            ((sl_cell *)timed->pdata[i])->status == SL_OK && !sl_cell_rounds(timed->pdata[i]);
    if (left_out > 0)
        sl_add_sentence(
            tuning->untried,
            "%zu of %u pairs of candidate and workload were not tried: the candidate was far "
            "behind elsewhere, or the time ran out.",
            left_out, points * prospects->len);
    if (untimed > 0)
        sl_add_sentence(
            tuning->untried,
            "%zu cells of the screen got no round, and were judged by the time of their check.",
            untimed);
    for (guint i = 0; i < points; i++) {
        promote(tuning, tuning->points->pdata[i]);
        if (!drop_slow_baseline(tuning, tuning->points->pdata[i], error))
            return false;
    }
    return true;
}
