#include "analysis/study/schedule.h"

#include "system/console.h"
#include "system/process.h"
#include "toolchain/matrix.h"

#include <math.h>

enum { SWEEPS_KEPT = 5 }; /* the time for this many is kept free of other work */

/* A sweep takes about this much longer than the sum of its rounds' estimates. */
static const double sweep_overrun = 1.25;

typedef struct {
    sl_session *session;
    sl_shelf *shelf;
    json_t *model, *locality; /* counter sources */
    GPtrArray *timed;         /* the stages that take rounds */
    sl_allowance allowed;
    double sweep_seconds;
    double sweeps_kept;
    double build_seconds, builds; /* so far, starting from a guess */
} schedule;

/* When all but the rounds must be done. */
static double preparation_deadline(const schedule *plan) {
    return plan->allowed.deadline - plan->sweeps_kept * plan->sweep_seconds;
}

static size_t weight(const schedule *plan, const sl_stage *stage) {
    return plan->allowed.weighted ? (size_t)stage->experiment->weight : 1;
}

static double round_seconds(const schedule *plan, const sl_stage *stage) {
    return stage->experiment->timed
               ? sl_round_seconds(plan->session, (sl_cell *const *)stage->cells->pdata,
                                  stage->cells->len)
               : 0;
}

static double sweep_share(const schedule *plan, const sl_stage *stage, double round) {
    return stage->experiment->timed ? sweep_overrun * round * (double)weight(plan, stage) : 0;
}

/* Whether `seconds` of work leave time for the stage's rounds, as well as for those of the stages
 * before it. The first to take rounds gets as many as there is time for. */
static bool has_room(const schedule *plan, const sl_stage *stage, double seconds, double round) {
    const double rounds =
        plan->timed->len > 0 ? plan->sweeps_kept * sweep_share(plan, stage, round) : 0;
    return sl_seconds() + seconds + rounds < preparation_deadline(plan);
}

static bool build(schedule *plan, const sl_stage *stage, bool *in_time, GError **error) {
    g_autoptr(GPtrArray) variants = sl_stage_variants(stage);
    double builds = 0;
    for (guint i = 0; i < variants->len; i++)
        builds += sl_needs_compiling(variants->pdata[i]);
    const double start = sl_seconds();
    *in_time = has_room(plan, stage, builds * plan->build_seconds / plan->builds,
                        sl_least_round_seconds(stage->variants->len));
    if (!*in_time)
        return true;
    if (!sl_build((sl_variant *const *)variants->pdata, variants->len, preparation_deadline(plan),
                  error))
        return false;
    plan->build_seconds += sl_seconds() - start;
    plan->builds += builds;
    for (guint i = 0; i < variants->len; i++)
        *in_time = *in_time && ((const sl_variant *)variants->pdata[i])->code.state != SL_UNBUILT;
    return true;
}

static bool count(const schedule *plan, const sl_stage *stage, GError **error) {
    const sl_experiment *experiment = stage->experiment;
    sl_cell *const *cells = (sl_cell *const *)stage->cells->pdata;
    const json_t *model = experiment->traced ? plan->locality : plan->model;
    const double deadline = preparation_deadline(plan);
    return sl_session_check(plan->session, cells, stage->cells->len, error) &&
           (!experiment->modelled ||
            sl_session_count(plan->session, cells, stage->cells->len, model, deadline, error)) &&
           (!experiment->counted ||
            sl_session_count(plan->session, cells, stage->cells->len, NULL, deadline, error));
}

/* Sets `admitted` unless the budget leaves no room for the stage. */
static bool prepare(schedule *plan, sl_stage *stage, bool *admitted, GError **error) {
    if (!build(plan, stage, admitted, error))
        return false;
    if (!*admitted)
        return true;
    if (!sl_stage_make_cells(stage, plan->session, plan->shelf, error) ||
        !count(plan, stage, error))
        return false;
    const double round = round_seconds(plan, stage);
    *admitted = has_room(plan, stage, 0, round);
    if (!*admitted) {
        sl_stage_abandon(stage);
    } else if (stage->experiment->timed) {
        plan->sweep_seconds += sweep_share(plan, stage, round);
        g_ptr_array_add(plan->timed, stage);
    }
    return true;
}

static bool prepare_all(schedule *plan, const GPtrArray *stages, GError **error) {
    g_autoptr(GString) left_out = g_string_new(NULL);
    for (guint i = 0; i < stages->len; i++) {
        sl_stage *stage = stages->pdata[i];
        const char *name = stage->experiment->name;
        sl_progress("preparing %u of %u: %s, %s", i + 1, stages->len, stage->study->name, name);
        bool admitted = false;
        const double start = sl_seconds();
        const double sweep = plan->sweep_seconds;
        if (!prepare(plan, stage, &admitted, error))
            return false;
        g_debug("%s %s: %u cells, prepared in %.2f s, %.2f s a sweep", stage->study->name, name,
                stage->cells->len, sl_seconds() - start, plan->sweep_seconds - sweep);
        if (!admitted)
            g_string_append_printf(left_out, "%s%s/%s", left_out->len > 0 ? ", " : "",
                                   stage->study->name, name);
    }
    if (left_out->len > 0)
        sl_say("the budget leaves no time for these experiments: %s", left_out->str);
    return true;
}

/* Near the end, the stages that still fit go on without the others. */
static bool sweep(const schedule *plan, GError **error) {
    for (size_t done = 1; done <= plan->allowed.sweeps; done++) {
        const double start = sl_seconds();
        bool any = false;
        for (guint i = 0; i < plan->timed->len; i++) {
            const sl_stage *stage = plan->timed->pdata[i];
            /* Rounds pair by their order, so a part of one would go unused. */
            if (sl_seconds() + round_seconds(plan, stage) > plan->allowed.deadline)
                continue;
            any = true;
            sl_progress("sweep %zu: %s, %s", done, stage->study->name, stage->experiment->name);
            if (!sl_session_rounds(plan->session, (sl_cell *const *)stage->cells->pdata,
                                   stage->cells->len, done * weight(plan, stage),
                                   plan->allowed.deadline, error))
                return false;
        }
        if (!any)
            break;
        g_debug("sweep %zu took %.2f s of %.2f", done, sl_seconds() - start, plan->sweep_seconds);
    }
    return true;
}

bool sl_carry_out(const GPtrArray *stages, sl_session *session, sl_allowance allowed,
                  GError **error) {
    g_autoptr(json_t) model = sl_counters_choose(&(sl_counter_request){.source = "model"},
                                                 sl_session_measure(session)->cpu, error);
    if (!model)
        return false;
    g_autoptr(json_t) locality = json_copy(model);
    json_object_set_new(locality, "locality", json_true());
    g_autoptr(GPtrArray) timed = g_ptr_array_new();
    schedule plan = {.session = session,
                     .shelf = sl_shelf_new(),
                     .model = model,
                     .locality = locality,
                     .timed = timed,
                     .allowed = allowed,
                     .sweeps_kept = (double)MIN(allowed.sweeps, SWEEPS_KEPT),
                     .build_seconds = 0.1,
                     .builds = 1};
    const bool prepared = prepare_all(&plan, stages, error);
    sl_shelf_free(plan.shelf);
    return prepared && sweep(&plan, error);
}
