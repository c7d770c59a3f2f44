#include "analysis/study/stage.h"

#include "analysis/study/inputs.h"
#include "analysis/study/places.h"

#include <math.h>

static bool add_variant(sl_stage *stage, const sl_setup *setup, GHashTable *variants, json_t *axes,
                        GError **error) {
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
    variant->untimed = variant->untimed && !stage->experiment->timed;
    g_ptr_array_add(stage->variants, variant);
    return true;
}

static bool read_points(sl_stage *stage, GHashTable *variants, GError **error) {
    g_autoptr(json_t) axes = json_object();
    for (guint i = 0; i < stage->experiment->points->len; i++) {
        const sl_point *point = stage->experiment->points->pdata[i];
        sl_setup setup;
        if (!sl_setup_read(point->settings, stage->study->folder, &setup, error) ||
            !add_variant(stage, &setup, variants, axes, error))
            return false;
        g_array_append_val(stage->setups, setup);
    }
    const char *name = NULL;
    json_t *used = NULL;
    json_object_foreach(axes, name, used) {
        if (!json_is_true(used))
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "'%s' is neither a setting nor an axis of its kernels", name);
    }
    return true;
}

static void name_in_error(const sl_stage *stage, GError **error) {
    g_prefix_error(error, "study %s: experiment '%s': ", stage->study->name,
                   stage->experiment->name);
}

sl_stage *sl_stage_new(const sl_study *study, const sl_experiment *experiment, GHashTable *variants,
                       GError **error) {
    g_autoptr(sl_stage) stage = g_new(sl_stage, 1);
    *stage = (sl_stage){
        .study = study,
        .experiment = experiment,
        .setups = g_array_new(FALSE, FALSE, sizeof(sl_setup)),
        .variants = g_ptr_array_new(),
        .workloads = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                           (GDestroyNotify)sl_workload_free),
        .cells = g_ptr_array_new(),
    };
    if (read_points(stage, variants, error))
        return g_steal_pointer(&stage);
    name_in_error(stage, error);
    return NULL;
}

void sl_stage_free(sl_stage *stage) {
    g_array_unref(stage->setups);
    g_ptr_array_unref(stage->variants);
    g_hash_table_unref(stage->workloads);
    g_ptr_array_unref(stage->cells);
    g_free(stage);
}

GPtrArray *sl_stage_variants(const sl_stage *stage) {
    GPtrArray *distinct = g_ptr_array_new();
    for (guint i = 0; i < stage->variants->len; i++)
        if (!g_ptr_array_find(distinct, stage->variants->pdata[i], NULL))
            g_ptr_array_add(distinct, stage->variants->pdata[i]);
    return distinct;
}

static size_t beyond_cache(const json_t *machine) {
    const json_t *caches = json_object_get(machine, "caches");
    double largest = 0;
    for (size_t i = 0; i < json_array_size(caches); i++)
        largest = fmax(largest, sl_json_number_at(json_array_get(caches, i), "bytes"));
    return (size_t)CLAMP(2 * largest, 64 << 20, 1 << 30);
}

static const sl_workload *workload_of(sl_stage *stage, guint index, const sl_run *run,
                                      sl_shelf *shelf, GError **error) {
    sl_setup setup = g_array_index(stage->setups, sl_setup, index);
    g_autofree char *key = sl_workload_key(setup.settings);
    sl_workload *workload = g_hash_table_lookup(stage->workloads, key);
    if (workload)
        return workload;
    if (setup.text.bytes == SL_BEYOND_CACHE)
        setup.text.bytes = beyond_cache(run->machine);
    workload = sl_setup_workload(&setup, shelf, error);
    if (!workload)
        return NULL;
    workload->purpose = g_strdup_printf("%s: %s", stage->study->name, stage->experiment->name);
    g_hash_table_insert(stage->workloads, g_steal_pointer(&key), workload);
    return workload;
}

/* For a workload of one word: names its level after it, and where the kernel's skip position is
 * fixed, gives the cost of a text byte that Hume and Sunday's model predicts. */
static void add_word_facts(sl_point *point, const sl_study *study, const sl_workload *workload,
                           const sl_run *run) {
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

static bool make_cell(sl_stage *stage, guint index, sl_session *session, sl_shelf *shelf,
                      GError **error) {
    sl_point *point = stage->experiment->points->pdata[index];
    const sl_variant *variant = stage->variants->pdata[index];
    if (variant->code.state != SL_BUILT) {
        point->absent = g_strdup(variant->code.reason);
        return true;
    }
    g_autoptr(GError) fault = NULL;
    const sl_run *run = sl_session_run(session);
    const sl_workload *workload = workload_of(stage, index, run, shelf, &fault);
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
    if (!g_ptr_array_find(stage->cells, cell, NULL))
        g_ptr_array_add(stage->cells, cell);
    if (g_array_index(stage->setups, sl_setup, index).word > 0)
        add_word_facts(point, stage->study, workload, run);
    return true;
}

bool sl_stage_make_cells(sl_stage *stage, sl_session *session, sl_shelf *shelf, GError **error) {
    for (guint i = 0; i < stage->variants->len; i++) {
        if (!make_cell(stage, i, session, shelf, error)) {
            name_in_error(stage, error);
            return false;
        }
    }
    return true;
}

void sl_stage_abandon(sl_stage *stage) {
    for (guint i = 0; i < stage->experiment->points->len; i++)
        ((sl_point *)stage->experiment->points->pdata[i])->cell = NULL;
    g_ptr_array_set_size(stage->cells, 0);
}
