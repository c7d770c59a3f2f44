/* tuned.c and tuned.h, from stored results. */
#include "analysis/dispatch/shorten.h"
#include "analysis/dispatch/table.h"
#include "analysis/export/export.h"
#include "analysis/results/notes.h"
#include "toolchain/amalgam/amalgam.h"

const sl_folder_file sl_tuned_source_file = {"tuned.c", "/* Exact string search, tuned by skiploop",
                                             NULL};
const sl_folder_file sl_tuned_header_file = {"tuned.h",
                                             "/* The calls of tuned.c, written by skiploop", NULL};

void sl_tuned_files_clear(sl_tuned_files *files) {
    g_clear_pointer(&files->source, g_free);
    g_clear_pointer(&files->header, g_free);
    g_clear_pointer(&files->origin, g_free);
    g_clear_pointer(&files->cost, g_free);
}

static const sl_view *newest_tuning(const GPtrArray *views) {
    for (guint i = views->len; i-- > 0;) {
        const sl_view *view = views->pdata[i];
        if (view->first->finished && sl_json_string_at(view->first->notes, "tuned.c") &&
            sl_json_string_at(view->first->notes, "tuned.h"))
            return view;
    }
    return NULL;
}

static GArray *newest_races(const GPtrArray *views) {
    for (guint i = views->len; i-- > 0;) {
        const sl_view *view = views->pdata[i];
        g_autoptr(GArray) races = sl_machine_cases(views, view->machine);
        if (races->len > 0)
            return g_steal_pointer(&races);
    }
    return g_array_new(FALSE, FALSE, sizeof(sl_case));
}

static void add_once(GPtrArray *names, const char *name) {
    if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
        g_ptr_array_add(names, (void *)name);
}

static char *join(GPtrArray *names) {
    g_ptr_array_add(names, NULL);
    return g_strjoinv(", ", (char **)names->pdata);
}

static bool races_in(const GArray *races, const sl_isa *isa) {
    for (guint i = 0; isa && i < races->len; i++)
        for (const sl_contest *c = g_array_index(races, sl_case, i).contest; c; c = c->screen)
            for (guint r = 0; r < c->rows->len; r++)
                if (sl_row_timed(c->rows->pdata[r]) &&
                    sl_isa_named(((const sl_row *)c->rows->pdata[r])->variant->isa) == isa)
                    return true;
    return false;
}

/* An instruction set that never raced has no say in the choice: the file takes over what it can. */
static json_t *choose(const GArray *races, const sl_export_plan *plan, char **cost) {
    const sl_choice_rules rules = {SL_USUAL_EXPORTED, sl_catalogue_holds,
                                   races_in(races, plan->scope.isa) ? plan->scope.isa : NULL};
    g_autoptr(GArray) slots = sl_choose_to_fit(races, rules, plan, cost);
    return sl_choices_json(slots, NULL, NULL);
}

static bool write_afresh(sl_export_plan plan, const sl_run *run, const sl_export_scope *scope,
                         sl_tuned_files *files, GError **error) {
    g_autoptr(GString) command = g_string_new(run->command_line);
    g_string_append(command, " && skiploop export ... --format c");
    for (size_t call = 0, named = 0; call < SL_CALLS; call++)
        if (scope->calls.has[call])
            g_string_append_printf(command, "%s%s", named++ ? "," : " --functions ",
                                   sl_call_names[call]);
    if (scope->isa || scope->every_isa)
        g_string_append_printf(command, " --isa %s", scope->isa ? scope->isa->name : "all");
    plan.started = run->started;
    plan.command = command->str;
    return sl_amalgamate(&plan, &files->source, &files->header, error);
}

static bool export_winners(const GArray *races, sl_export_plan plan, const sl_export_scope *scope,
                           sl_tuned_files *files, GError **error) {
    g_autoptr(GPtrArray) machines = g_ptr_array_new();
    g_autoptr(GPtrArray) texts = g_ptr_array_new();
    const sl_run *newest = NULL;
    bool finished = true;
    plan.shortest_text = SIZE_MAX;
    for (guint i = 0; i < races->len; i++) {
        const sl_case *race = &g_array_index(races, sl_case, i);
        const sl_run *run = race->contest->run;
        add_once(machines, race->machine);
        add_once(texts, race->contest->workload->text);
        plan.shortest_text = MIN(plan.shortest_text, sl_call_bytes(race->contest->workload));
        finished &= run->finished;
        newest = !newest || g_strcmp0(run->started, newest->started) > 0 ? run : newest;
    }
    g_autofree char *machine = join(machines), *data = join(texts), *cost = NULL;
    plan.machine = machine;
    plan.data = data;
    g_autoptr(json_t) choices = choose(races, &plan, &cost);
    if (!newest || json_array_size(choices) == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "these results race no kernel that tuned.c can hold, in the default build "
                       "and on every machine; 'skiploop tune' makes some that do");
    plan.choices = choices;
    plan.cost = cost;
    files->origin = g_strdup_printf("the best single choice for %s%s; this file has not been timed",
                                    machine, finished ? "" : ", from an unfinished run");
    files->cost = g_strdup(cost);
    return write_afresh(plan, newest, scope, files, error);
}

/* The tuning's own choices stand, unless the file is now for another instruction set or too long.
 */
static bool export_tuning(const sl_view *tuned, sl_export_plan plan, const sl_isa *tuned_isa,
                          const sl_export_scope *scope, sl_tuned_files *files, GError **error) {
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_ptr_array_add(alone, (void *)tuned);
    g_autoptr(GArray) races = sl_machine_cases(alone, tuned->machine);
    g_autofree char *cost = NULL;
    const bool stands =
        (plan.scope.isa == tuned_isa || (!plan.cost && !races_in(races, plan.scope.isa))) &&
        sl_plan_fits(&plan);
    g_autoptr(json_t) choices = stands ? NULL : choose(races, &plan, &cost);
    if (choices) {
        plan.choices = choices;
        plan.cost = cost;
    }
    g_auto(sl_tuning_result) answer;
    sl_run_tuning_result(tuned->first, &answer);
    g_autofree char *measured = sl_describe_gain(tuned->first, &answer);
    g_autofree char *gain =
        g_strconcat("this file has not been timed. In the one that tune wrote: ", measured, NULL);
    plan.gain = measured ? gain : NULL;
    files->origin = g_strdup_printf(
        "the tuning of %.19sZ on %s, written afresh%s; this file has not been timed",
        tuned->first->started, tuned->machine, choices ? " from its races" : "");
    files->cost = g_strdup(plan.cost);
    return write_afresh(plan, tuned->first, scope, files, error);
}

bool sl_export_tuned(const GPtrArray *runs, const sl_export_scope *scope, sl_tuned_files *files,
                     GError **error) {
    static const sl_export_scope as_tuned;
    scope = scope ? scope : &as_tuned;
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    g_autoptr(GArray) shared = sl_shared_cases(views);
    const sl_view *tuned = newest_tuning(views);
    const json_t *notes = tuned ? tuned->first->notes : NULL;
    const bool has_calls = sl_count_calls(&scope->calls) > 0;
    const bool has_isa = scope->isa || scope->every_isa;
    if (tuned && shared->len == 0 && !has_calls && !has_isa) {
        files->origin =
            g_strdup_printf("the tuning of %.19sZ on %s", tuned->first->started, tuned->machine);
        files->source = g_strdup(sl_json_string_at(notes, "tuned.c"));
        files->header = g_strdup(sl_json_string_at(notes, "tuned.h"));
        return true;
    }
    sl_export_plan plan = {.prefix = SL_USUAL_PREFIX};
    json_t *tuning = json_object_get(notes, "tuning");
    if (tuning && !sl_read_plan(tuning, &plan, error))
        return false;
    if (tuned && shared->len == 0) {
        const sl_export_scope stored = plan.scope;
        plan.scope.calls = has_calls ? scope->calls : stored.calls;
        plan.scope.isa = has_isa ? scope->isa : stored.isa;
        return export_tuning(tuned, plan, stored.isa, scope, files, error);
    }
    /* Among several machines, a tuning lends only its prefix and its byte frequencies. */
    g_autoptr(GArray) races = shared->len > 0 ? g_array_ref(shared) : newest_races(views);
    return export_winners(races, (sl_export_plan){plan.prefix, *scope, .frequency = plan.frequency},
                          scope, files, error);
}
