/* Adds counts to cells: decides what can be counted, and in how many passes. */
#include "bench/counting/batch_private.h"

#include "bench/counting/count.h"
#include "bench/counting/filing_private.h"
#include "counters/count.h"
#include "system/console.h"
#include "toolchain/build/build.h"

#include <math.h>
#include <string.h>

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

static bool count_runnable(const sl_session *session, sl_count_pass pass, const GArray *runnable,
                           double deadline, GError **error) {
    const json_t *counters = pass.counters;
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
        json_t *counts = json_object_get(reply, "counts");
        note_each(counts, caveat);
        if (live_cells[i].workload->environment.beside == SL_BESIDE_STREAM &&
            !sl_counter_source_of(counters)->hardware)
            note_each(counts, "these counts leave out the core that streamed beside the timing");
        sl_file_reply(live_cells[i].cell, pass, reply);
    }
    return true;
}

static bool count_code(const sl_session *session, sl_count_pass pass, const GArray *lacking,
                       double deadline, GError **error) {
    g_autoptr(GArray) runnable = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    for (guint i = 0; i < lacking->len; i++) {
        const sl_live_cell live = g_array_index(lacking, sl_live_cell, i);
        g_autofree char *reason =
            ask_about(session, live.variant, sl_counter_source_of(pass.counters)->cannot_count);
        if (reason)
            sl_file_absence(live.cell, pass, reason);
        else
            g_array_append_val(runnable, live);
    }
    return count_runnable(session, pass, runnable, deadline, error);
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

static bool count_models(const sl_session *session, sl_count_pass pass, const GArray *lacking,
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
            sl_file_absence(live.cell, pass, lack ? lack : live.variant->code.reason);
    }
    return count_runnable(session, pass, runnable, deadline, error);
}

static bool count_lacking(const sl_session *session, sl_count_pass pass, const GArray *lacking,
                          double deadline, GError **error) {
    const sl_counter_subject subject = sl_counter_source_of(pass.counters)->subject;
    if (subject == SL_COUNTS_MODEL_BUILD)
        return count_models(session, pass, lacking, deadline, error);
    if (subject == SL_COUNTS_TIMED_CODE)
        return count_code(session, pass, lacking, deadline, error);
    /* The estimate follows from the samples, when they are read. */
    g_autoptr(json_t) nothing = json_object();
    for (guint i = 0; i < lacking->len; i++)
        sl_file_reply(g_array_index(lacking, sl_live_cell, i).cell, pass, nothing);
    return true;
}

static bool count_cells(sl_session *session, sl_cell *const *cells, size_t count,
                        sl_count_pass pass, double deadline, GError **error) {
    g_autoptr(GArray) checked = sl_session_live_cells(session, cells, count, SL_OK);
    g_autoptr(GArray) lacking = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    for (guint i = 0; i < checked->len; i++)
        if (!sl_is_filed(g_array_index(checked, sl_live_cell, i).cell, pass))
            g_array_append_val(lacking, g_array_index(checked, sl_live_cell, i));
    return count_lacking(session, pass, lacking, deadline, error) &&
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
    return count_cells(session, (sl_cell *const *)quick->pdata, quick->len,
                       (sl_count_pass){counters, true}, deadline, error) &&
           sl_session_save(session, (sl_live_cell *)live_cells->data, live_cells->len, error);
}

/* Each pass takes as many of `settings` as the source can simulate in one run of the work. */
static bool count_in_passes(sl_session *session, sl_cell *const *cells, size_t count,
                            const json_t *settings, bool first_is_own, double deadline,
                            GError **error) {
    for (size_t next = 0; next < json_array_size(settings);) {
        const bool own = first_is_own && next == 0;
        g_autoptr(json_t) counters = json_copy(json_array_get(settings, next++));
        json_t *others = json_array();
        while (next < json_array_size(settings) &&
               1 + json_array_size(others) < sl_counter_source_of(counters)->settings_at_once)
            json_array_append(others, json_array_get(settings, next++));
        json_object_set_new(counters, SL_OTHER_SETTINGS, others);
        if (!count_cells(session, cells, count, (sl_count_pass){counters, own}, deadline, error))
            return false;
    }
    return true;
}

static bool count_settings(sl_session *session, sl_cell *const *cells, size_t count,
                           const json_t *counters, double deadline, GError **error) {
    g_autoptr(json_t) settings = json_pack("[O]", counters);
    json_array_extend(settings, json_object_get(counters, SL_OTHER_SETTINGS));
    return count_in_passes(session, cells, count, settings, true, deadline, error);
}

bool sl_session_simulate(sl_session *session, sl_cell *const *cells, size_t count,
                         const json_t *settings, double deadline, GError **error) {
    return sl_session_check_until(session, cells, count, deadline, error) &&
           count_in_passes(session, cells, count, settings, false, deadline, error);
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
            !count_settings(session, cells, count, part, deadline, error))
            return false;
        if (!counters && subject == SL_COUNTS_MODEL_BUILD &&
            !add_locality(session, cells, count, part, deadline, error))
            return false;
    }
    return true;
}
