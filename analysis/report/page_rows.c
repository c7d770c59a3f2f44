#include "analysis/report/page_rows.h"

#include "analysis/results/captions.h"
#include "analysis/results/cycle_split.h"
#include "counters/sources.h"

#include <math.h>
#include <string.h>

/* A picture of a row's accesses takes some 3 KB, so a large run keeps only its leaders'. */
enum { MOST_PICTURES = 600 };

json_t *sl_json_members(const json_t *object, const char *const *keys) {
    json_t *chosen = json_object();
    for (; *keys; keys++) {
        json_t *value = json_object_get(object, *keys);
        if (value && !json_is_null(value))
            json_object_set(chosen, *keys, value);
    }
    return chosen;
}

/* Thousands of rows share a few variants and a few kinds of metric, so each is written once. */
typedef struct {
    json_t *entries;
    GHashTable *indices; /* by key, the index plus one */
} pool;

typedef struct {
    pool variants, kinds, settings;
    unsigned named_factors; /* of a simulated setting */
    size_t pictures;        /* in each contest */
} packing;

static pool new_pool(void) {
    return (pool){json_array(), g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
}

/* The index for `key`, which it takes. If that is the pool's size, the caller appends the entry. */
static size_t index_in(const pool *shared, char *key) {
    size_t number = GPOINTER_TO_SIZE(g_hash_table_lookup(shared->indices, key));
    number = number ? number : json_array_size(shared->entries) + 1;
    g_hash_table_insert(shared->indices, key, GSIZE_TO_POINTER(number));
    return number - 1;
}

static json_t *pack_variant(const pool *variants, const sl_variant_info *variant) {
    const size_t index =
        index_in(variants, g_strjoin("\n", variant->key, variant->code_hash, NULL));
    if (index == json_array_size(variants->entries)) {
        json_t *json =
            sl_json_members(variant->json, (const char *[]){"kernel", "origin", "label", "axes",
                                                            "notes", "build", NULL});
        json_object_set_new(json, "name", json_string(sl_marked_label(variant)));
        json_array_append_new(variants->entries, json);
    }
    return json_integer((json_int_t)index);
}

static json_t *cache_json(sl_geometry cache) {
    return json_pack("{sI sI sI}", "bytes", (json_int_t)cache.bytes, "ways", (json_int_t)cache.ways,
                     "line_bytes", (json_int_t)cache.line_bytes);
}

/* NULL if nothing was simulated. */
static json_t *pack_setting(const packing *shared, const sl_simulated_setting *setting) {
    if (!setting->source)
        return NULL;
    const size_t index = index_in(&shared->settings, g_strdup(setting->key));
    if (index == json_array_size(shared->settings.entries)) {
        g_autofree char *name = sl_setting_text(setting, shared->named_factors);
        json_array_append_new(
            shared->settings.entries,
            json_pack("{so sb so so so sb sI sI so}", "name", sl_json_text(name), "what_if",
                      setting->what_if, "l1", cache_json(setting->l1), "l2",
                      cache_json(setting->l2), "ll", cache_json(setting->ll), "prefetch",
                      setting->prefetch, "tlb_entries", (json_int_t)setting->tlb_entries,
                      "page_bytes", (json_int_t)setting->page_bytes, "core",
                      sl_json_text(setting->core_file ? setting->core_file : setting->core)));
    }
    return json_integer((json_int_t)index);
}

/* [kind, value, low, high]; an exact count ends at its value. */
static json_t *pack_metric(const pool *kinds, const sl_metric *count, bool what_if) {
    g_autoptr(json_t) kind =
        json_pack("{ss* ss* ss* ss* ss}", "source", count->source, "event", count->event, "note",
                  count->note, "reason", count->reason, "name", count->metric);
    if (count->source) {
        const sl_count_kind how = sl_count_kind_of(count->source, count->metric);
        json_object_set_new(
            kind, "kind",
            json_string(what_if && how == SL_SIMULATED ? "what-if" : sl_count_kind_name(how)));
    }
    const size_t index = index_in(kinds, json_dumps(kind, JSON_COMPACT));
    if (index == json_array_size(kinds->entries))
        json_array_append(kinds->entries, kind);
    return isnan(count->value) || count->low == count->value
               ? json_pack("[Io]", (json_int_t)index, sl_json_number(count->value))
               : json_pack("[Iooo]", (json_int_t)index, sl_json_number(count->value),
                           sl_json_number(count->low), sl_json_number(count->high));
}

/* Whether a row shares its rank with the fastest variant of its own kernel. */
static bool ties_in_kernel(const sl_contest *contest, const sl_row *row) {
    const sl_row *const *best = (const sl_row *const *)contest->rows->pdata;
    while (strcmp((*best)->variant->kernel, row->variant->kernel) != 0)
        best++;
    return (*best)->rank == row->rank;
}

/* What differs from one simulated setting to the next. */
static json_t *describe_counts(const sl_row *row, const packing *shared) {
    json_t *packed = json_array();
    for (guint i = 0; i < row->metrics->len; i++)
        json_array_append_new(packed, pack_metric(&shared->kinds,
                                                  &g_array_index(row->metrics, sl_metric, i),
                                                  row->setting.what_if));
    return json_pack("{so so*}", "packed", packed, "setting", pack_setting(shared, &row->setting));
}

static json_t *describe_row(const sl_contest *contest, const sl_row *row, bool with_picture,
                            const packing *shared) {
    g_autoptr(json_t) whole = sl_row_json(contest, row);
    if (!with_picture) {
        json_t *details = json_copy((json_t *)row->details);
        json_object_del(details, "accesses");
        json_object_set_new(whole, "details", details);
    }
    json_t *entry =
        sl_json_members(whole, (const char *[]){"status", "reason", "matches", "rank", "rounds",
                                                "speedup", "details", "load_limit_gbps", NULL});
    json_object_set_new(entry, "variant", pack_variant(&shared->variants, row->variant));
    json_object_update_new(entry, describe_counts(row, shared));
    if (row->others->len > 0) {
        json_t *others = json_array();
        for (guint i = 0; i < row->others->len; i++)
            json_array_append_new(others, describe_counts(row->others->pdata[i], shared));
        json_object_set_new(entry, "others", others);
    }
    sl_row_cycles split;
    if (sl_split_cycles(row, &split))
        json_object_set_new(
            entry, "cycles",
            json_pack("{s[oooo] so sb}", "parts", sl_json_number(split.parts[0]),
                      sl_json_number(split.parts[1]), sl_json_number(split.parts[2]),
                      sl_json_number(split.parts[3]), "model_error",
                      sl_json_number(split.model_error), "what_if", split.what_if != NULL));
    if (sl_row_timed(row)) {
        json_object_set_new(entry, "speed", sl_estimate_json(sl_row_speed(row)));
        json_object_set_new(entry, "best_of_kernel", json_boolean(ties_in_kernel(contest, row)));
    }
    return entry;
}

static json_t *describe_contest(const sl_contest *contest, const packing *shared) {
    json_t *rows = json_array();
    for (guint i = 0; i < contest->rows->len; i++)
        json_array_append_new(
            rows, describe_row(contest, contest->rows->pdata[i], i < shared->pictures, shared));
    json_t *calls = sl_is_timed_by_call(contest->workload)
                        ? sl_json_number(sl_calls_in_pass(contest->workload))
                        : NULL;
    return json_pack("{sO ss ss ss ss sb so so*}", "workload", contest->workload->json, "setting",
                     sl_caption_setting(contest), "condition", sl_caption_condition(contest),
                     "length", sl_caption_length(contest), "unit", sl_speed_unit(contest->workload),
                     "race", contest->race, "rows", rows, "calls", calls);
}

static unsigned varied_factors(const sl_view *view) {
    const sl_simulated_setting *first = NULL;
    unsigned varied = 0;
    for (guint c = 0; c < view->contests->len; c++) {
        const GPtrArray *rows = ((const sl_contest *)view->contests->pdata[c])->rows;
        for (guint r = 0; r < rows->len; r++) {
            const sl_row *row = NULL;
            for (size_t i = 0; (row = sl_row_at_setting(rows->pdata[r], i)); i++) {
                first = first || !row->setting.source ? first : &row->setting;
                varied |= row->setting.source ? sl_settings_differ(first, &row->setting) : 0;
            }
        }
    }
    return varied;
}

json_t *sl_page_rows(const sl_view *view) {
    const unsigned varied = varied_factors(view);
    const packing shared = {new_pool(), new_pool(), new_pool(), varied ? varied : SL_VARIES_ALL,
                            MAX(MOST_PICTURES / MAX(view->contests->len, 1), 1)};
    json_t *contests = json_array();
    for (guint i = 0; i < view->contests->len; i++)
        json_array_append_new(contests, describe_contest(view->contests->pdata[i], &shared));
    g_hash_table_unref(shared.variants.indices);
    g_hash_table_unref(shared.kinds.indices);
    g_hash_table_unref(shared.settings.indices);
    return json_pack("{so so so so}", "variants", shared.variants.entries, "kinds",
                     shared.kinds.entries, "settings", shared.settings.entries, "contests",
                     contests);
}
