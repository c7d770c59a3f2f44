#include "analysis/study/experiments/execution.h"

#include "analysis/study/experiments/inputs.h"
#include "analysis/study/experiments/simulation.h"
#include "analysis/study/levels.h"

#include <math.h>

static bool add_variant(sl_execution *execution, const sl_setup *setup, GHashTable *variants,
                        json_t *axes, GError **error) {
    g_autoptr(sl_variant) fresh = sl_setup_variant(setup, axes, error);
    if (!fresh)
        return false;
    g_autofree char *label = sl_variant_label(fresh);
    g_autofree char *key = g_strconcat(fresh->source->path, " ", label, NULL);
    sl_variant *variant = g_hash_table_lookup(variants, key);
    if (!variant) {
        variant = g_steal_pointer(&fresh);
        variant->untimed = true;
        g_hash_table_insert(variants, g_steal_pointer(&key), variant);
    }
    variant->untimed = variant->untimed && !execution->experiment->timed;
    g_ptr_array_add(execution->variants, variant);
    return true;
}

static bool read_points(sl_execution *execution, GHashTable *variants, GError **error) {
    g_autoptr(json_t) axes = json_object();
    for (guint i = 0; i < execution->experiment->points->len; i++) {
        const sl_design_point *point = execution->experiment->points->pdata[i];
        sl_setup setup;
        if (!sl_setup_read(point->settings, execution->study->folder, &setup, error) ||
            !add_variant(execution, &setup, variants, axes, error))
            return false;
        g_array_append_val(execution->setups, setup);
    }
    const char *name = NULL;
    json_t *used = NULL;
    json_object_foreach(axes, name, used) {
        if (json_is_true(used))
            continue;
        if (!sl_is_simulation_setting(name))
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "'%s' is neither a setting nor an axis of its kernels", name);
        if (!execution->experiment->traced)
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "'%s' changes only a simulation, so 'measure' must have \"traced\"",
                           name);
        json_array_append_new(execution->simulated, json_string(name));
    }
    return true;
}

/* Of the points that cut their patterns from the same text as this one, the least size. */
static size_t least_bytes(const GArray *setups, const sl_setup *setup) {
    size_t least = SIZE_MAX;
    for (guint i = 0; i < setups->len; i++) {
        const sl_setup *other = &g_array_index(setups, sl_setup, i);
        if (other->length > 0 && !other->words && other->text.name == setup->text.name &&
            other->text.form == setup->text.form && other->text.bytes > 0)
            least = MIN(least, other->text.bytes);
    }
    return least;
}

static void cut_patterns_once(GArray *setups) {
    for (guint i = 0; i < setups->len; i++) {
        sl_setup *setup = &g_array_index(setups, sl_setup, i);
        setup->cut_from = least_bytes(setups, setup);
    }
}

bool sl_execution_confounds_size(const sl_execution *execution) {
    for (guint i = 0; execution->experiment->same_patterns < 0 && i < execution->setups->len; i++) {
        const sl_setup *setup = &g_array_index(execution->setups, sl_setup, i);
        if (setup->length > 0 && !setup->words &&
            setup->text.bytes > least_bytes(execution->setups, setup))
            return true;
    }
    return false;
}

static void name_in_error(const sl_execution *execution, GError **error) {
    g_prefix_error(error, "study %s: experiment '%s': ", execution->study->name,
                   execution->experiment->name);
}

sl_execution *sl_execution_new(const sl_study *study, const sl_experiment *experiment,
                               GHashTable *variants, GError **error) {
    g_autoptr(sl_execution) execution = g_new(sl_execution, 1);
    *execution = (sl_execution){
        .study = study,
        .experiment = experiment,
        .setups = g_array_new(FALSE, FALSE, sizeof(sl_setup)),
        .variants = g_ptr_array_new(),
        .workloads = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                           (GDestroyNotify)sl_workload_free),
        .cells = g_ptr_array_new(),
        .simulated = json_array(),
    };
    if (!read_points(execution, variants, error)) {
        name_in_error(execution, error);
        return NULL;
    }
    if (experiment->same_patterns > 0)
        cut_patterns_once(execution->setups);
    return g_steal_pointer(&execution);
}

bool sl_execution_choose_simulations(const sl_execution *execution, const json_t *machine, int cpu,
                                     GError **error) {
    for (guint i = 0; i < execution->experiment->points->len; i++) {
        sl_design_point *point = execution->experiment->points->pdata[i];
        g_autoptr(json_t) settings = sl_levels_only(point->settings, execution->simulated);
        if (json_object_size(settings) == 0)
            continue;
        g_autoptr(GError) fault = NULL;
        point->simulation =
            sl_simulation_of(settings, execution->study->folder, machine, cpu, &fault);
        if (fault && sl_error_status(fault) == SL_EXIT_UNAVAILABLE) {
            point->absent = g_strdup(fault->message);
        } else if (fault) {
            g_propagate_error(error, g_steal_pointer(&fault));
            name_in_error(execution, error);
            return false;
        }
    }
    return true;
}

void sl_execution_free(sl_execution *execution) {
    g_array_unref(execution->setups);
    g_ptr_array_unref(execution->variants);
    g_hash_table_unref(execution->workloads);
    g_ptr_array_unref(execution->cells);
    json_decref(execution->simulated);
    g_free(execution);
}

GPtrArray *sl_execution_variants(const sl_execution *execution) {
    GPtrArray *distinct = g_ptr_array_new();
    for (guint i = 0; i < execution->variants->len; i++)
        if (!g_ptr_array_find(distinct, execution->variants->pdata[i], NULL))
            g_ptr_array_add(distinct, execution->variants->pdata[i]);
    return distinct;
}

static size_t beyond_cache(const json_t *machine) {
    const json_t *caches = json_object_get(machine, "caches");
    double largest = 0;
    for (size_t i = 0; i < json_array_size(caches); i++)
        largest = fmax(largest, sl_json_number_at(json_array_get(caches, i), "bytes"));
    return (size_t)CLAMP(2 * largest, 64 << 20, 1 << 30);
}

static const sl_workload *workload_of(sl_execution *execution, guint index, const sl_run *run,
                                      sl_text_cache *text_cache, GError **error) {
    sl_setup setup = g_array_index(execution->setups, sl_setup, index);
    g_autofree char *key = sl_workload_key(setup.settings);
    sl_workload *workload = g_hash_table_lookup(execution->workloads, key);
    if (workload)
        return workload;
    if (setup.text.bytes == SL_BEYOND_CACHE)
        setup.text.bytes = beyond_cache(run->machine);
    workload = sl_setup_workload(&setup, text_cache, execution->study->patterns, error);
    if (!workload)
        return NULL;
    workload->purpose =
        g_strdup_printf("%s: %s", execution->study->name, execution->experiment->name);
    g_hash_table_insert(execution->workloads, g_steal_pointer(&key), workload);
    return workload;
}

/* For a workload of one word: names its level after it, and where the kernel's skip position is
 * fixed, gives the cost of a text byte that Hume and Sunday's model predicts. */
static void add_word_facts(sl_design_point *point, const sl_study *study,
                           const sl_workload *workload, const sl_run *run) {
    const sl_span span = g_array_index(workload->jobs, sl_job, 0).pattern;
    const char *word = (const char *)g_bytes_get_data(workload->patterns, NULL) + span.at;
    if (json_object_get(point->at, "word"))
        json_object_set_new(point->at, "word", json_sprintf("'%.*s'", (int)span.bytes, word));
    const double offset = sl_label_number(sl_label(json_object_get(point->settings, "offset")));
    if (isnan(offset))
        return;
    const size_t position = span.bytes - 1 - MIN((size_t)offset, span.bytes - 1);
    const double t_slow = workload->hints.t_slow > 0 ? workload->hints.t_slow
                                                     : sl_json_number_at(run->notes, "t_slow");
    const double frequency = workload->hints.frequency[(uint8_t)word[position]];
    const json_t *table =
        json_object_get(json_object_get(study->published, "hume-sunday"), "skip_distance");
    const json_t *steps = json_object_get(json_object_get(table, "rows"), "mean");
    json_object_set_new(point->facts, "predicted_cost",
                        sl_json_number((1 + t_slow * frequency) /
                                       json_number_value(json_array_get(steps, position))));
}

static bool make_cell(sl_execution *execution, guint index, sl_session *session,
                      sl_text_cache *text_cache, GError **error) {
    sl_design_point *point = execution->experiment->points->pdata[index];
    const sl_variant *variant = execution->variants->pdata[index];
    if (point->absent)
        return true;
    if (variant->code.state != SL_BUILT) {
        point->absent = g_strdup(variant->code.reason);
        return true;
    }
    g_autoptr(GError) fault = NULL;
    const sl_run *run = sl_session_run(session);
    const sl_workload *workload = workload_of(execution, index, run, text_cache, &fault);
    if (!workload && sl_error_status(fault) == SL_EXIT_UNAVAILABLE) {
        point->absent = g_strdup(fault->message);
        return true;
    }
    if (!workload) {
        g_propagate_error(error, g_steal_pointer(&fault));
        return false;
    }
    sl_cell *cell = sl_session_cell(session, variant, workload);
    point->cell = cell;
    if (!g_ptr_array_find(execution->cells, cell, NULL))
        g_ptr_array_add(execution->cells, cell);
    if (g_array_index(execution->setups, sl_setup, index).word > 0)
        add_word_facts(point, execution->study, workload, run);
    return true;
}

bool sl_execution_make_cells(sl_execution *execution, sl_session *session,
                             sl_text_cache *text_cache, GError **error) {
    for (guint i = 0; i < execution->variants->len; i++) {
        if (!make_cell(execution, i, session, text_cache, error)) {
            name_in_error(execution, error);
            return false;
        }
    }
    return true;
}

void sl_execution_abandon(sl_execution *execution) {
    for (guint i = 0; i < execution->experiment->points->len; i++)
        ((sl_design_point *)execution->experiment->points->pdata[i])->cell = NULL;
}
