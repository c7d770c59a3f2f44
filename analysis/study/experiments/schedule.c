#include "analysis/study/experiments/schedule.h"

#include "analysis/results/sentences.h"
#include "bench/counting/count.h"
#include "system/console.h"
#include "system/process.h"
#include "toolchain/build/build.h"

#include <math.h>

enum { SWEEPS_KEPT = 5 }; /* the time for this many is kept free of other work */

enum { MOST_NAMED = 12 }; /* of the experiments that are left out */

/* A sweep takes about this much longer than the sum of its rounds' estimates. */
static const double sweep_overrun = 1.25;

/* Rough costs, for an experiment that the budget left no time even to try. */
static const double seconds_a_build = 0.25, seconds_a_check = 0.03, seconds_a_round = 0.02;

typedef struct {
    sl_session *session;
    sl_text_cache *text_cache;
    json_t *model, *locality; /* counter sources */
    GPtrArray *timed;         /* the executions that take rounds */
    sl_allowance allowed;
    double sweep_seconds;
    double sweeps_kept;
    double build_seconds, builds; /* so far, starting from a guess */
    sl_study_cost cost;
} schedule;

/* When all but the rounds must be done. */
static double preparation_deadline(const schedule *schedule) {
    return schedule->allowed.deadline - schedule->sweeps_kept * schedule->sweep_seconds;
}

static size_t weight(const schedule *schedule, const sl_execution *execution) {
    return schedule->allowed.weighted ? (size_t)execution->experiment->weight : 1;
}

static double round_seconds(const schedule *schedule, const sl_execution *execution) {
    return execution->experiment->timed
               ? sl_round_seconds(schedule->session, (sl_cell *const *)execution->cells->pdata,
                                  execution->cells->len)
               : 0;
}

static double sweep_share(const schedule *schedule, const sl_execution *execution, double round) {
    return execution->experiment->timed
               ? sweep_overrun * round * (double)weight(schedule, execution)
               : 0;
}

/* Whether `seconds` of work leave time for the execution's rounds, as well as for those of the
 * executions before it. The first to take rounds gets as many as there is time for. */
static bool has_room(const schedule *schedule, const sl_execution *execution, double seconds,
                     double round) {
    const double rounds = schedule->timed->len > 0
                              ? schedule->sweeps_kept * sweep_share(schedule, execution, round)
                              : 0;
    return sl_seconds() + seconds + rounds < preparation_deadline(schedule);
}

static double builds_needed(const sl_execution *execution) {
    g_autoptr(GPtrArray) variants = sl_execution_variants(execution);
    double builds = 0;
    for (guint i = 0; i < variants->len; i++)
        builds += sl_needs_compiling(variants->pdata[i]);
    return builds;
}

static bool build(schedule *schedule, const sl_execution *execution, bool *in_time,
                  GError **error) {
    g_autoptr(GPtrArray) variants = sl_execution_variants(execution);
    const double builds = builds_needed(execution);
    const double start = sl_seconds();
    *in_time = has_room(schedule, execution, builds * schedule->build_seconds / schedule->builds,
                        sl_least_round_seconds(execution->variants->len));
    if (!*in_time)
        return true;
    if (!sl_build((sl_variant *const *)variants->pdata, variants->len,
                  preparation_deadline(schedule), error))
        return false;
    schedule->build_seconds += sl_seconds() - start;
    schedule->builds += builds;
    for (guint i = 0; i < variants->len; i++)
        *in_time = *in_time && ((const sl_variant *)variants->pdata[i])->code.state != SL_UNBUILT;
    return true;
}

/* Each cell is traced once for all the machines that the experiment simulates. */
static bool simulate(const schedule *schedule, const sl_execution *execution, GError **error) {
    g_autoptr(json_t) machines = json_array();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    const GPtrArray *points = execution->experiment->points;
    for (guint i = 0; i < points->len; i++) {
        json_t *machine = ((const sl_design_point *)points->pdata[i])->simulation;
        if (machine && g_hash_table_add(seen, (void *)sl_setting_of(machine).key))
            json_array_append(machines, machine);
    }
    return json_array_size(machines) == 0 ||
           sl_session_simulate(schedule->session, (sl_cell *const *)execution->cells->pdata,
                               execution->cells->len, machines, preparation_deadline(schedule),
                               error);
}

/* A machine that cannot trace leaves the experiment's figures absent, with the reason. */
static bool trace(const schedule *schedule, const sl_execution *execution, GError **error) {
    const GPtrArray *points = execution->experiment->points;
    bool for_this_machine = false;
    for (guint i = 0; i < points->len; i++)
        for_this_machine |= !((const sl_design_point *)points->pdata[i])->simulation;
    const sl_counter_request request = {
        .source = "traced", .events = for_this_machine ? "replayed_branch_misses" : NULL};
    g_autoptr(GError) lack = NULL;
    g_autoptr(json_t) counters =
        sl_counters_test(&request, sl_session_measure(schedule->session)->cpu, &lack);
    for (guint i = 0; !counters && i < points->len; i++) {
        sl_design_point *point = points->pdata[i];
        if (!execution->experiment->timed && !point->absent)
            point->absent = g_strdup(lack->message);
        point->untraced = g_intern_string(lack->message);
    }
    return !counters ||
           (simulate(schedule, execution, error) &&
            (!for_this_machine ||
             sl_session_count(schedule->session, (sl_cell *const *)execution->cells->pdata,
                              execution->cells->len, counters, preparation_deadline(schedule),
                              error)));
}

static bool count(const schedule *schedule, const sl_execution *execution, GError **error) {
    const sl_experiment *experiment = execution->experiment;
    sl_cell *const *cells = (sl_cell *const *)execution->cells->pdata;
    const json_t *model = experiment->locality ? schedule->locality : schedule->model;
    const double deadline = preparation_deadline(schedule);
    return (!experiment->modelled ||
            sl_session_count(schedule->session, cells, execution->cells->len, model, deadline,
                             error)) &&
           (!experiment->traced || trace(schedule, execution, error)) &&
           (!experiment->counted || sl_session_count(schedule->session, cells,
                                                     execution->cells->len, NULL, deadline, error));
}

/* Sets `admitted` unless the budget leaves no room for the execution. */
static bool prepare(schedule *schedule, sl_execution *execution, bool *admitted, GError **error) {
    if (!build(schedule, execution, admitted, error))
        return false;
    if (!*admitted)
        return true;
    if (!sl_execution_make_cells(execution, schedule->session, schedule->text_cache, error))
        return false;
    sl_cell *const *cells = (sl_cell *const *)execution->cells->pdata;
    const size_t cell_count = execution->cells->len;
    if (!sl_session_check_until(schedule->session, cells, cell_count,
                                preparation_deadline(schedule), error))
        return false;
    const double round = round_seconds(schedule, execution);
    *admitted = has_room(schedule, execution, 0, round);
    if (!*admitted) {
        sl_execution_abandon(execution);
        return true;
    }
    if (execution->experiment->timed) {
        schedule->sweep_seconds += sweep_share(schedule, execution, round);
        g_ptr_array_add(schedule->timed, execution);
        /* Counting may take all the time that is left. */
        if (!sl_session_rounds(schedule->session, cells, cell_count, 1, schedule->allowed.deadline,
                               error))
            return false;
    }
    return count(schedule, execution, error);
}

/* `seconds` went on preparing it, which may have been cut short. */
static void add_cost(schedule *schedule, const sl_execution *execution, double seconds) {
    const sl_experiment *experiment = execution->experiment;
    const double cells = execution->variants->len;
    const bool cut_short = execution->left_out || sl_seconds() > preparation_deadline(schedule);
    g_autoptr(GPtrArray) variants = sl_execution_variants(execution);
    const double builds = builds_needed(execution) + (experiment->modelled ? variants->len : 0);
    schedule->cost.preparation +=
        seconds + (cut_short ? builds * seconds_a_build + cells * seconds_a_check : 0);
    if (experiment->timed)
        schedule->cost.sweep +=
            experiment->weight * fmax(sweep_overrun * round_seconds(schedule, execution),
                                      execution->left_out ? cells * seconds_a_round : 0);
}

static bool prepare_all(schedule *schedule, const GPtrArray *executions, GError **error) {
    for (guint i = 0; i < executions->len; i++) {
        sl_execution *execution = executions->pdata[i];
        const char *name = execution->experiment->name;
        sl_progress("preparing %u of %u: %s, %s", i + 1, executions->len, execution->study->name,
                    name);
        bool admitted = false;
        const double start = sl_seconds();
        const double sweep = schedule->sweep_seconds;
        if (!prepare(schedule, execution, &admitted, error))
            return false;
        g_debug("%s %s: %u cells, prepared in %.2f s, %.2f s a sweep", execution->study->name, name,
                execution->cells->len, sl_seconds() - start, schedule->sweep_seconds - sweep);
        execution->left_out = !admitted;
        add_cost(schedule, execution, sl_seconds() - start);
    }
    return true;
}

/* Near the end, the executions that still fit go on without the others. */
static bool sweep(const schedule *schedule, GError **error) {
    for (size_t done = 1; done <= schedule->allowed.sweeps; done++) {
        const double start = sl_seconds();
        bool any = false;
        for (guint i = 0; i < schedule->timed->len; i++) {
            const sl_execution *execution = schedule->timed->pdata[i];
            /* Rounds pair by their order, so a part of one would go unused. */
            if (sl_seconds() + round_seconds(schedule, execution) > schedule->allowed.deadline)
                continue;
            any = true;
            sl_progress("sweep %zu: %s, %s", done, execution->study->name,
                        execution->experiment->name);
            if (!sl_session_rounds(schedule->session, (sl_cell *const *)execution->cells->pdata,
                                   execution->cells->len, done * weight(schedule, execution),
                                   schedule->allowed.deadline, error))
                return false;
        }
        if (!any)
            break;
        g_debug("sweep %zu took %.2f s of %.2f", done, sl_seconds() - start,
                schedule->sweep_seconds);
    }
    return true;
}

bool sl_carry_out(const GPtrArray *executions, sl_session *session, sl_allowance allowed,
                  sl_study_cost *cost, GError **error) {
    g_autoptr(json_t) model = sl_counters_choose(&(sl_counter_request){.source = "model"},
                                                 sl_session_measure(session)->cpu, error);
    if (!model)
        return false;
    g_autoptr(json_t) locality = json_copy(model);
    json_object_set_new(locality, "locality", json_true());
    g_autoptr(GPtrArray) timed = g_ptr_array_new();
    schedule schedule = {.session = session,
                         .text_cache = sl_text_cache_new(),
                         .model = model,
                         .locality = locality,
                         .timed = timed,
                         .allowed = allowed,
                         .sweeps_kept = (double)MIN(allowed.sweeps, SWEEPS_KEPT),
                         .build_seconds = 0.1,
                         .builds = 1};
    const bool prepared = prepare_all(&schedule, executions, error);
    sl_text_cache_free(schedule.text_cache);
    *cost = schedule.cost;
    return prepared && sweep(&schedule, error);
}

bool sl_record_omissions(const GPtrArray *executions, sl_session *session, GPtrArray *left_out,
                         GError **error) {
    g_autoptr(GString) names = g_string_new(NULL);
    size_t count = 0;
    for (guint i = 0; i < executions->len; i++) {
        const sl_execution *execution = executions->pdata[i];
        if (execution->left_out && ++count <= MOST_NAMED)
            g_string_append_printf(names, "%s%s/%s", count > 1 ? ", " : "", execution->study->name,
                                   execution->experiment->name);
        if (sl_execution_confounds_size(execution))
            sl_add_sentence(left_out,
                            "In %s/%s each size of text has other patterns, which can look like an "
                            "effect of size. Give that experiment \"same_patterns\": true.",
                            execution->study->name, execution->experiment->name);
        if ((execution->left_out || execution->experiment->timed) &&
            !sl_session_give_up(session, (sl_cell *const *)execution->cells->pdata,
                                execution->cells->len, error))
            return false;
    }
    if (count > MOST_NAMED)
        g_string_append_printf(names, " and %zu more", count - MOST_NAMED);
    if (count > 0)
        sl_add_sentence(left_out, "The budget left out %zu of %u experiments: %s.", count,
                        executions->len, names->str);
    return true;
}
