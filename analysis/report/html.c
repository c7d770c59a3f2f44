#include "analysis/report/html.h"

#include "analysis/report/studies.h"
#include "analysis/results/captions.h"
#include "analysis/results/cycle_split.h"
#include "counters/sources.h"

#include <math.h>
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

static json_t *pack_variant(const pool *variants, const sl_variant_info *variant) {
    const size_t index =
        index_in(variants, g_strjoin("\n", variant->key, variant->code_hash, NULL));
    if (index == json_array_size(variants->entries)) {
        json_t *json = members(variant->json, (const char *[]){"kernel", "origin", "label", "axes",
                                                               "notes", "build", NULL});
        json_object_set_new(json, "name", json_string(sl_marked_label(variant)));
        json_array_append_new(variants->entries, json);
    }
    return json_integer((json_int_t)index);
}

/* [kind, value, low, high]; an exact count ends at its value. */
static json_t *pack_metric(const pool *kinds, const sl_metric *count) {
    g_autoptr(json_t) kind =
        json_pack("{ss* ss* ss* ss* ss}", "source", count->source, "event", count->event, "note",
                  count->note, "reason", count->reason, "name", count->metric);
    if (count->source)
        json_object_set_new(
            kind, "kind",
            json_string(sl_count_kind_name(sl_count_kind_of(count->source, count->metric))));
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

static json_t *describe_row(const sl_contest *contest, const sl_row *row, const pool *variants,
                            const pool *kinds) {
    g_autoptr(json_t) whole = sl_row_json(contest, row);
    json_t *entry = members(whole, (const char *[]){"status", "reason", "matches", "rank", "rounds",
                                                    "speedup", "details", "load_limit_gbps", NULL});
    json_object_set_new(entry, "variant", pack_variant(variants, row->variant));
    json_t *packed = json_array();
    for (guint i = 0; i < row->metrics->len; i++)
        json_array_append_new(packed,
                              pack_metric(kinds, &g_array_index(row->metrics, sl_metric, i)));
    json_object_set_new(entry, "packed", packed);
    sl_row_cycles split;
    if (sl_split_cycles(row, &split))
        json_object_set_new(entry, "cycles",
                            json_pack("{s[oooo] so}", "parts", sl_json_number(split.parts[0]),
                                      sl_json_number(split.parts[1]),
                                      sl_json_number(split.parts[2]),
                                      sl_json_number(split.parts[3]), "model_error",
                                      sl_json_number(split.model_error)));
    if (sl_row_timed(row)) {
        json_object_set_new(entry, "speed", sl_estimate_json(sl_row_speed(row)));
        json_object_set_new(entry, "best_of_kernel", json_boolean(ties_in_kernel(contest, row)));
    }
    return entry;
}

static json_t *describe_contest(const sl_contest *contest, const pool *variants,
                                const pool *kinds) {
    json_t *rows = json_array();
    for (guint i = 0; i < contest->rows->len; i++)
        json_array_append_new(rows,
                              describe_row(contest, contest->rows->pdata[i], variants, kinds));
    return json_pack("{sO ss ss ss ss sb so}", "workload", contest->workload->json, "setting",
                     sl_caption_setting(contest), "condition", sl_caption_condition(contest),
                     "length", sl_caption_length(contest), "unit", sl_speed_unit(contest->workload),
                     "race", contest->race, "rows", rows);
}

static json_t *describe_summary(const sl_summary *summary) {
    json_t *tables = json_object();
    for (guint i = 0; i < summary->tables->len; i++) {
        const sl_summary_table *table = &g_array_index(summary->tables, sl_summary_table, i);
        json_object_set_new(tables, table->name,
                            json_pack("{ss ss ss ss sO sO ss*}", "kind", "table", "title",
                                      table->title, "source", table->source, "note", table->note,
                                      "columns", table->columns, "rows", table->rows, "finding",
                                      table->finding));
    }
    return json_pack(
        "{so so so so so so so}", "title", sl_json_text(summary->title), "headline",
        sl_json_text(summary->headline), "details", sl_sentences_json(summary->details), "cautions",
        sl_sentences_json(summary->cautions), "footnotes", sl_sentences_json(summary->footnotes),
        "ship", sl_sentences_json(summary->ship), "tables", tables);
}

static json_t *describe_view(const sl_view *view, const sl_summary *summary) {
    const pool variants = new_pool();
    const pool kinds = new_pool();
    json_t *contests = json_array();
    json_t *runs = json_array();
    for (guint i = 0; i < view->contests->len; i++)
        json_array_append_new(contests,
                              describe_contest(view->contests->pdata[i], &variants, &kinds));
    for (guint i = 0; i < view->rankings->len; i++) {
        g_autoptr(json_t) facts = sl_run_facts_json(view->rankings->pdata[i]);
        json_array_append_new(
            runs, members(facts, (const char *[]){"machine", "started", "version", "finished",
                                                  "noise", "floor_ns", NULL}));
    }
    g_hash_table_unref(variants.indices);
    g_hash_table_unref(kinds.indices);
    json_t *json = describe_summary(summary);
    json_object_update_new(json,
                           json_pack("{so ss ss? so so so so}", "command",
                                     sl_json_text(view->first->command), "machine", view->machine,
                                     "baseline", view->baseline ? view->baseline->label : NULL,
                                     "advice", sl_sentences_json(summary->advice), "untried",
                                     sl_sentences_json(summary->untried), "repeat",
                                     sl_sentences_json(summary->repeat), "leaders",
                                     sl_sentences_json(summary->leaders)));
    json_object_update_new(json, sl_findings_json(summary->findings));
    json_t *files = members(view->first->notes, (const char *[]){"tuned.c", "tuned.h", NULL});
    json_object_update_new(json, json_pack("{so so so so so}", "variants", variants.entries,
                                           "kinds", kinds.entries, "contests", contests, "runs",
                                           runs, "files", files));
    return json;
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

GString *sl_html_page(const GPtrArray *views, const GPtrArray *summaries,
                      const sl_summary *machines, const char *fallback) {
    json_t *described = json_array();
    for (guint i = 0; i < views->len; i++)
        json_array_append_new(described, describe_view(views->pdata[i], summaries->pdata[i]));
    g_autoptr(json_t) data = json_pack("{so so?}", "views", described, "machines",
                                       machines ? describe_summary(machines) : NULL);
    const sl_summary *front = machines ? machines : summaries->pdata[views->len - 1];
    g_autofree char *title = g_markup_escape_text(front->title, -1);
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

bool sl_has_html(void) {
    return *sl_page_d3 != '\0';
}
