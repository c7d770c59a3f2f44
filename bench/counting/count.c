/* Adds counts to cells: decides what can be counted, and files what comes back.
 * A cell's details["counters"] has, by name or else by source, each source that is done with it. */
#include "bench/counting/batch_private.h"

#include "bench/counting/count.h"
#include "counters/count.h"
#include "system/console.h"
#include "toolchain/build/build.h"

#include <math.h>
#include <string.h>

static const char no_time[] = SL_NO_TIME " to count it; raise --budget";

static const char *name_of(const json_t *counters) {
    const char *name = sl_json_string_at(counters, "name");
    return name ? name : sl_counter_source_of(counters)->name;
}

static json_t *member(json_t *object, const char *key) {
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_object());
    return json_object_get(object, key);
}

static bool is_done(const sl_cell *cell, const json_t *counters) {
    g_autoptr(json_t) earlier =
        json_copy(json_object_get(json_object_get(cell->details, "counters"), name_of(counters)));
    if (!json_object_get(counters, "locality"))
        json_object_del(earlier, "locality");
    g_autoptr(json_t) now = sl_counters_for_row(counters);
    return json_equal(earlier, now);
}

/* Whether another source has given this cell any of these metrics: the two must not mix. */
static bool clashes(const sl_cell *cell, const json_t *counters, const GArray *counts) {
    for (guint i = 0; i < counts->len; i++) {
        const sl_metric *own =
            sl_counts_find(cell->counts, g_array_index(counts, sl_metric, i).metric);
        const sl_counter_source *giver = own ? sl_counter_source_named(own->source) : NULL;
        if (giver && giver != sl_counter_source_of(counters))
            return true;
    }
    return false;
}

/* `reply` is one of sl_count_batch's. */
static void file_counts(sl_cell *cell, const json_t *counters, const json_t *reply) {
    const bool late = json_is_null(reply);
    const char *reason = sl_json_string_at(reply, "reason");
    g_autoptr(json_t) said = sl_counters_absent(counters, reason ? reason : no_time);
    json_object_update(said, json_object_get(reply, "counts"));
    g_autoptr(GArray) counts = sl_counts_from_json(said);
    json_t *details = cell->details;
    if (json_object_get(counters, "name") || clashes(cell, counters, counts)) {
        details = member(cell->details, name_of(counters));
        (late ? json_object_update_missing : json_object_update)(details, said);
    } else {
        sl_counts_merge(cell->counts, counts, !late);
    }
    json_object_update(details, json_object_get(reply, "details"));
    if (!late)
        json_object_set_new(member(cell->details, "counters"), name_of(counters),
                            sl_counters_for_row(counters));
}

static void file_absence(sl_cell *cell, const json_t *counters, const char *reason) {
    g_autoptr(json_t) reply =
        reason ? json_pack("{so}", "reason", sl_json_text(reason)) : json_null();
    file_counts(cell, counters, reply);
}

/* What `question` (or NULL) says of a variant's code: a sentence to be freed, or NULL. */
static char *ask_about(const sl_session *session, const sl_variant *variant,
                       char *(*question)(const sl_code_facts *code, const json_t *machine)) {
    const sl_origin origin = variant->source->origin;
    const sl_code_facts code = {.kernel = variant->source->name,
                                .uses_avx512 = variant->code.uses_avx512,
                                .avx512_by_axis = sl_variant_has(variant, "isa", "avx512"),
                                .base_march = g_strcmp0(variant->march, "base") == 0,
                                .outside = origin == SL_ORIGIN_PEER || origin == SL_ORIGIN_MEMMEM,
                                .calls = (const char *const *)variant->code.calls};
    return question ? question(&code, sl_session_run(session)->machine) : NULL;
}

bool sl_session_can_count(const sl_session *session, const sl_variant *variant) {
    const sl_counter_source *source = sl_counter_source_of(sl_session_measure(session)->counters);
    g_autofree char *reason = ask_about(session, variant, source->cannot_count);
    return !reason;
}

static void note_each(json_t *counts, const char *note) {
    for (void *at = json_object_iter(counts); note && at; at = json_object_iter_next(counts, at))
        sl_count_note(counts, json_object_iter_key(at), note);
}

/* The simulator has two levels, so the L2's misses take a run with the L2 last. */
static bool add_l2_misses(const sl_session *session, const json_t *counters, const GArray *runnable,
                          json_t *replies, double deadline, GError **error) {
    g_autoptr(json_t) l2_last = json_deep_copy(counters);
    json_object_set(l2_last, "ll", json_object_get(counters, "l2"));
    g_autoptr(json_t) seconds = sl_count_batch(session, l2_last, (sl_live_cell *)runnable->data,
                                               runnable->len, deadline, error);
    for (size_t i = 0; i < json_array_size(seconds); i++)
        json_object_set(
            json_object_get(json_array_get(replies, i), "counts"), "l2_misses",
            json_object_get(json_object_get(json_array_get(seconds, i), "counts"), "llc_misses"));
    return seconds != NULL;
}

static bool count_runnable(const sl_session *session, const json_t *counters,
                           const GArray *runnable, double deadline, GError **error) {
    const sl_live_cell *live_cells = (sl_live_cell *)runnable->data;
    g_autoptr(json_t) replies =
        sl_count_batch(session, counters, live_cells, runnable->len, deadline, error);
    const bool l2 = json_object_get(counters, "count_l2") && json_object_get(counters, "l2");
    if (!replies || (l2 && !add_l2_misses(session, counters, runnable, replies, deadline, error)))
        return false;
    for (size_t i = 0; i < runnable->len; i++) {
        const json_t *reply = json_array_get(replies, i);
        g_autofree char *caveat =
            ask_about(session, live_cells[i].variant, sl_counter_source_of(counters)->caveat);
        note_each(json_object_get(reply, "counts"), caveat);
        file_counts(live_cells[i].cell, counters, reply);
    }
    return true;
}

static bool count_code(const sl_session *session, const json_t *counters, const GArray *lacking,
                       double deadline, GError **error) {
    g_autoptr(GArray) runnable = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    for (guint i = 0; i < lacking->len; i++) {
        const sl_live_cell live = g_array_index(lacking, sl_live_cell, i);
        g_autofree char *reason =
            ask_about(session, live.variant, sl_counter_source_of(counters)->cannot_count);
        if (reason)
            file_absence(live.cell, counters, reason);
        else
            g_array_append_val(runnable, live);
    }
    return count_runnable(session, counters, runnable, deadline, error);
}

const char *sl_lacks_model(const sl_variant *variant) {
    const sl_origin origin = variant->source->origin;
    return origin == SL_ORIGIN_SKIPLOOP || origin == SL_ORIGIN_OWN
               ? NULL
               : "outside code does not use the accessors, so it has no model counts";
}

/* One model build serves a kernel under every compiler and optimisation level. */
static sl_variant *model_of(const sl_variant *variant, GHashTable *by_spec, GPtrArray *models) {
    g_autofree char *spec = sl_variant_spec(variant);
    g_autofree char *key = g_strconcat(spec, "\n", variant->cflags, NULL);
    sl_variant *model = g_hash_table_lookup(by_spec, key);
    if (!model) {
        model = sl_variant_copy(variant);
        model->model = true;
        g_free(model->opt);
        model->opt = g_strdup("O1");
        g_ptr_array_add(models, model);
        g_hash_table_insert(by_spec, g_steal_pointer(&key), model);
    }
    return model;
}

static bool count_models(const sl_session *session, const json_t *counters, const GArray *lacking,
                         double deadline, GError **error) {
    g_autoptr(GHashTable) by_spec = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) models = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free);
    for (guint i = 0; i < lacking->len; i++)
        if (!sl_lacks_model(g_array_index(lacking, sl_live_cell, i).variant))
            model_of(g_array_index(lacking, sl_live_cell, i).variant, by_spec, models);
    if (!sl_build((sl_variant *const *)models->pdata, models->len, deadline, error))
        return false;
    g_autoptr(GArray) runnable = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    for (guint i = 0; i < lacking->len; i++) {
        sl_live_cell live = g_array_index(lacking, sl_live_cell, i);
        const char *lack = sl_lacks_model(live.variant);
        live.variant = lack ? NULL : model_of(live.variant, by_spec, models);
        if (!lack && live.variant->code.state == SL_BUILT)
            g_array_append_val(runnable, live);
        else
            file_absence(live.cell, counters, lack ? lack : live.variant->code.reason);
    }
    return count_runnable(session, counters, runnable, deadline, error);
}

static bool count_lacking(const sl_session *session, const json_t *counters, const GArray *lacking,
                          double deadline, GError **error) {
    const sl_counter_subject subject = sl_counter_source_of(counters)->subject;
    if (subject == SL_COUNTS_MODEL_BUILD)
        return count_models(session, counters, lacking, deadline, error);
    if (subject == SL_COUNTS_TIMED_CODE)
        return count_code(session, counters, lacking, deadline, error);
    /* The estimate follows from the samples, when they are read. */
    g_autoptr(json_t) nothing = json_object();
    for (guint i = 0; i < lacking->len; i++)
        file_counts(g_array_index(lacking, sl_live_cell, i).cell, counters, nothing);
    return true;
}

static bool count_cells(sl_session *session, sl_cell *const *cells, size_t count,
                        const json_t *counters, double deadline, GError **error) {
    g_autoptr(GArray) checked = sl_session_live_cells(session, cells, count, SL_OK);
    g_autoptr(GArray) lacking = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    for (guint i = 0; i < checked->len; i++)
        if (!is_done(g_array_index(checked, sl_live_cell, i).cell, counters))
            g_array_append_val(lacking, g_array_index(checked, sl_live_cell, i));
    return count_lacking(session, counters, lacking, deadline, error) &&
           sl_session_save(session, (sl_live_cell *)lacking->data, lacking->len, error);
}

/* Locality costs ten times a plain count, so `--counters model` gives it where that is quick. */
static bool add_locality(sl_session *session, sl_cell *const *cells, size_t count,
                         const json_t *model, double deadline, GError **error) {
    const double most_in_a_cell = 25e6, most_in_all = 250e6;
    g_autoptr(json_t) counters = sl_counters_for_row(model);
    json_object_set_new(counters, "locality", json_true());
    g_autoptr(json_t) absent = sl_counters_absent(
        counters, "there were too many lookups to follow; `skiploop trace` takes any number");
    g_autoptr(GArray) too_many = sl_counts_from_json(absent);
    g_autoptr(GPtrArray) quick = g_ptr_array_new();
    g_autoptr(GArray) live_cells = sl_session_live_cells(session, cells, count, SL_OK);
    double taken = 0;
    for (guint i = 0; i < live_cells->len; i++) {
        sl_cell *cell = g_array_index(live_cells, sl_live_cell, i).cell;
        const double lookups = sl_cell_count(cell, "lookups");
        if (lookups <= most_in_a_cell && (taken += lookups) <= most_in_all)
            g_ptr_array_add(quick, cell);
        else if (!isnan(lookups))
            sl_counts_merge(cell->counts, too_many, false);
    }
    return count_cells(session, (sl_cell *const *)quick->pdata, quick->len, counters, deadline,
                       error) &&
           sl_session_save(session, (sl_live_cell *)live_cells->data, live_cells->len, error);
}

bool sl_session_count(sl_session *session, sl_cell *const *cells, size_t count,
                      const json_t *counters, double deadline, GError **error) {
    const json_t *chosen = counters ? counters : sl_session_measure(session)->counters;
    if (!sl_session_check_until(session, cells, count, deadline, error))
        return false;
    const json_t *part = NULL;
    for (size_t i = 0; (part = sl_counters_at(chosen, i)); i++) {
        const sl_counter_subject subject = sl_counter_source_of(part)->subject;
        if (subject != SL_COUNTS_NOTHING &&
            !count_cells(session, cells, count, part, deadline, error))
            return false;
        if (!counters && subject == SL_COUNTS_MODEL_BUILD &&
            !add_locality(session, cells, count, part, deadline, error))
            return false;
    }
    return true;
}
