#include "analysis/report/html.h"

#include "analysis/stats/timing.h"

#include <string.h>

/* From the source that page/CMakeLists.txt writes. */
extern const char sl_page_style[], sl_page_script[], sl_page_d3[], sl_page_d3_licence[];

static json_t *members(const json_t *object, const char *const *keys) {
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

static json_t *pack_variant(const pool *variants, const json_t *row) {
    const char *code = sl_text_at(json_object_get(row, "build"), "code_hash");
    const size_t index = index_in(variants, g_strjoin("\n", sl_text_at(row, "label"), code, NULL));
    if (index == json_array_size(variants->entries)) {
        json_t *variant = members(
            row, (const char *[]){"kernel", "origin", "label", "axes", "notes", "build", NULL});
        g_autofree char *name = sl_row_name(row);
        json_object_set_new(variant, "name", json_string(name));
        json_array_append_new(variants->entries, variant);
    }
    return json_integer((json_int_t)index);
}

/* [kind, value, low, high]; an exact count ends at its value. */
static json_t *pack_metric(const pool *kinds, const char *name, const json_t *metric) {
    const size_t index = index_in(
        kinds, g_strjoin("\n", name, sl_text_at(metric, "source"), sl_text_at(metric, "event"),
                         sl_text_at(metric, "note"), sl_text_at(metric, "reason"), NULL));
    if (index == json_array_size(kinds->entries)) {
        json_t *kind = members(metric, (const char *[]){"source", "event", "note", "reason", NULL});
        json_object_set_new(kind, "name", json_string(name));
        json_array_append_new(kinds->entries, kind);
    }
    json_t *value = json_object_get(metric, "value");
    json_t *low = json_object_get(metric, "low");
    json_t *high = json_object_get(metric, "high");
    return low && !json_equal(low, value)
               ? json_pack("[IO?O?O?]", (json_int_t)index, value, low, high)
               : json_pack("[IO?]", (json_int_t)index, value);
}

/* Whether a row is not shown to be slower than the fastest variant of its own kernel. */
static bool ties_in_kernel(const sl_contest *contest, const json_t *row) {
    const json_t *best = NULL;
    size_t variants = 0;
    for (guint i = 0; i < contest->rows->len; i++) {
        const json_t *other = contest->rows->pdata[i];
        if (sl_text_is(other, "kernel", sl_text_at(row, "kernel")) && variants++ == 0)
            best = other;
    }
    return sl_ratio_sign(sl_row_ratio(contest, row, best, variants - 1)) <= 0;
}

static json_t *describe_contest(const sl_contest *contest, const pool *variants,
                                const pool *kinds) {
    json_t *rows = json_array();
    for (guint i = 0; i < contest->rows->len; i++) {
        const json_t *row = contest->rows->pdata[i];
        json_t *entry =
            members(row, (const char *[]){"status", "reason", "matches", "rank", "rounds",
                                          "speedup", "details", "load_limit_gbps", NULL});
        json_object_set_new(entry, "variant", pack_variant(variants, row));
        json_t *packed = json_array();
        const char *name = NULL;
        json_t *metric = NULL;
        json_object_foreach(json_object_get(row, "metrics"), name, metric) {
            json_array_append_new(packed, pack_metric(kinds, name, metric));
        }
        json_object_set_new(entry, "packed", packed);
        if (sl_row_timed(row)) {
            json_object_set_new(entry, "speed", sl_estimate_json(sl_row_speed(contest, row)));
            json_object_set_new(entry, "best_of_kernel",
                                json_boolean(ties_in_kernel(contest, row)));
        }
        json_array_append_new(rows, entry);
    }
    return json_pack("{sO ss ss ss ss sb so}", "workload", contest->workload, "setting",
                     contest->setting, "condition", contest->condition, "length", contest->length,
                     "unit", sl_speed_unit(contest), "race", contest->race, "rows", rows);
}

static void add_rows(json_t *summary, const sl_view *view) {
    const pool variants = new_pool();
    const pool kinds = new_pool();
    json_t *contests = json_array();
    json_t *runs = json_array();
    for (guint i = 0; i < view->contests->len; i++)
        json_array_append_new(contests,
                              describe_contest(view->contests->pdata[i], &variants, &kinds));
    for (size_t i = 0; i < json_array_size(view->results); i++)
        json_array_append_new(runs,
                              members(json_array_get(view->results, i),
                                      (const char *[]){"machine", "started", "version", "finished",
                                                       "noise", "floor_ns", NULL}));
    json_t *files = members(view->first->notes, (const char *[]){"tuned.c", "tuned.h", NULL});
    json_object_update_new(summary, json_pack("{so so so so so}", "variants", variants.entries,
                                              "kinds", kinds.entries, "contests", contests, "runs",
                                              runs, "files", files));
    g_hash_table_unref(variants.indices);
    g_hash_table_unref(kinds.indices);
}

/* JSON holds '<' only inside strings, and without one no text can end the script element. */
static int append_data(const char *text, size_t size, void *page) {
    for (const char *bracket = NULL; (bracket = memchr(text, '<', size));) {
        g_string_append_len(page, text, bracket - text);
        g_string_append(page, "\\u003c");
        size -= (size_t)(bracket + 1 - text);
        text = bracket + 1;
    }
    g_string_append_len(page, text, (gssize)size);
    return 0;
}

GString *sl_html_page(const GPtrArray *views, json_t *summaries, json_t *machines,
                      const char *fallback) {
    for (guint i = 0; i < views->len; i++)
        add_rows(json_array_get(summaries, i), views->pdata[i]);
    g_autoptr(json_t) data = json_pack("{sO sO?}", "views", summaries, "machines", machines);
    const json_t *front = machines ? machines : json_array_get(summaries, views->len - 1);
    g_autofree char *title = g_markup_escape_text(sl_text_at(front, "title"), -1);
    g_autofree char *plain = g_markup_escape_text(fallback, -1);

    GString *page = g_string_new(NULL);
    g_string_append_printf(
        page,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
        "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<link rel=\"icon\" href=\"data:,\">\n<title>skiploop: %s</title>\n"
        "<style>\n%s</style>\n</head>\n<body>\n<noscript><pre>%s</pre></noscript>\n"
        "<script type=\"application/json\" id=\"data\">",
        title, sl_page_style, plain);
    json_dump_callback(data, append_data, page, JSON_COMPACT | JSON_REAL_PRECISION(15));
    g_string_append_printf(page,
                           "</script>\n<!-- The next script is D3.\n%s-->\n<script>%s</script>\n"
                           "<script>\n%s</script>\n</body>\n</html>\n",
                           sl_page_d3_licence, sl_page_d3, sl_page_script);
    return page;
}
