/* tuned.c and tuned.h, from stored results. */
#include "analysis/dispatch/chooser.h"
#include "analysis/dispatch/table.h"
#include "analysis/export/export.h"
#include "toolchain/amalgam/amalgam.h"

#include <math.h>

const sl_folder_file sl_tuned_source_file = {"tuned.c", "/* Exact string search, tuned by skiploop",
                                             NULL};
const sl_folder_file sl_tuned_header_file = {"tuned.h",
                                             "/* The calls of tuned.c, written by skiploop", NULL};

void sl_tuned_files_clear(sl_tuned_files *files) {
    g_clear_pointer(&files->source, g_free);
    g_clear_pointer(&files->header, g_free);
    g_clear_pointer(&files->origin, g_free);
}

void sl_restrict_functions(json_t *tuning, const char *functions) {
    if (!functions)
        return;
    g_auto(GStrv) names = g_strsplit(functions, ",", -1);
    json_t *list = json_array();
    for (char **name = names; *name; name++)
        json_array_append_new(list, sl_json_text(*name));
    if (!names[0])
        json_array_append_new(list, json_string("")); /* to be refused, as any unknown name is */
    json_object_set_new(tuning, "functions", list);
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

/* `stored` is a tuner's own tuning, or NULL: it lends its prefix and its byte frequencies. */
static bool export_choice(const GArray *races, const json_t *stored, const char *functions,
                          sl_tuned_files *files, GError **error) {
    g_autoptr(GArray) slots =
        sl_choose(races, (sl_choice_rules){.most_variants = SL_USUAL_EXPORTED});
    g_autoptr(json_t) choices = sl_choices_json(slots, NULL, NULL);
    if (json_array_size(choices) == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "these results race no kernel that tuned.c can hold, in the default build "
                       "and on every machine; 'skiploop tune' makes some that do");
    g_autoptr(GPtrArray) machines = g_ptr_array_new();
    g_autoptr(GPtrArray) texts = g_ptr_array_new();
    bool finished = true;
    double shortest = INFINITY;
    for (guint i = 0; i < races->len; i++) {
        const sl_case *race = &g_array_index(races, sl_case, i);
        add_once(machines, race->machine);
        add_once(texts, race->contest->workload->text);
        shortest = fmin(shortest, (double)sl_call_bytes(race->contest->workload));
        finished &= race->contest->run->finished;
    }
    g_autofree char *machine = join(machines);
    g_autofree char *data = join(texts);
    files->origin = g_strdup_printf("the best single choice for %s%s; this file has not been timed",
                                    machine, finished ? "" : ", from an unfinished run");
    const char *prefix = sl_json_string_at(stored, "prefix");
    g_autoptr(json_t) tuning = json_pack(
        "{ss sO* ss ss sO}", "prefix", prefix ? prefix : "sl_tuned", "frequency",
        json_object_get(stored, "frequency"), "machine", machine, "data", data, "choices", choices);
    json_object_set_new(tuning, "shortest_text", sl_json_number(shortest));
    sl_restrict_functions(tuning, functions);
    return sl_amalgamate(tuning, &files->source, &files->header, error);
}

bool sl_export_tuned(const GPtrArray *runs, const char *functions, sl_tuned_files *files,
                     GError **error) {
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    g_autoptr(GArray) shared = sl_shared_cases(views);
    const sl_view *tuned = newest_tuning(views);
    const json_t *notes = tuned ? tuned->first->notes : NULL;
    if (shared->len > 0)
        return export_choice(shared, json_object_get(notes, "tuning"), functions, files, error);
    if (!tuned) {
        g_autoptr(GArray) own = newest_races(views);
        return export_choice(own, NULL, functions, files, error);
    }
    files->origin = g_strdup_printf(
        "the tuning of %.19sZ on %s%s", tuned->first->started, tuned->machine,
        functions ? ", written afresh with those functions; this file has not been timed" : "");
    if (functions) {
        g_autoptr(json_t) tuning = json_copy(json_object_get(notes, "tuning"));
        sl_restrict_functions(tuning, functions);
        return sl_amalgamate(tuning, &files->source, &files->header, error);
    }
    files->source = g_strdup(sl_json_string_at(notes, "tuned.c"));
    files->header = g_strdup(sl_json_string_at(notes, "tuned.h"));
    return true;
}
