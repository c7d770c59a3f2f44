/* Every row, as JSON and as CSV. */
#include "analysis/export/export.h"
#include "analysis/results/ranking.h"

#include <string.h>

static GPtrArray *rankings_of(const GPtrArray *runs) {
    GPtrArray *rankings = g_ptr_array_new_with_free_func((GDestroyNotify)sl_ranking_free);
    for (guint i = 0; i < runs->len; i++)
        g_ptr_array_add(rankings, sl_ranking_new(runs->pdata[i], NULL));
    return rankings;
}

/* Its rows, each with "run" and "machine". */
static json_t *rows_json(const sl_ranking *ranking) {
    json_t *rows = sl_rows_json(ranking);
    for (size_t i = 0; i < json_array_size(rows); i++)
        json_object_update_new(json_array_get(rows, i),
                               json_pack("{ss ss}", "run", ranking->run->uuid, "machine",
                                         sl_run_machine_id(ranking->run)));
    return rows;
}

json_t *sl_export_json(const GPtrArray *runs) {
    g_autoptr(GPtrArray) rankings = rankings_of(runs);
    json_t *all_facts = json_array();
    json_t *all_rows = json_array();
    for (guint r = 0; r < rankings->len; r++) {
        const sl_ranking *ranking = rankings->pdata[r];
        g_autoptr(json_t) rows = rows_json(ranking);
        json_array_extend(all_rows, rows);
        json_t *facts = sl_run_facts_json(ranking);
        json_object_set_new(facts, "run", json_string(ranking->run->uuid));
        json_array_append_new(all_facts, facts);
    }
    const sl_run *newest = runs->pdata[runs->len - 1];
    return json_pack("{sO? so so}", "machine", newest->machine, "runs", all_facts, "rows",
                     all_rows);
}

typedef struct {
    const char *name;
    const char *object; /* a member of the row, or NULL for the row itself */
    const char *key;    /* NULL: the same as the name */
} column;

static const column columns[] = {
    {"kernel", NULL, NULL},
    {"label", NULL, NULL},
    {"axes", NULL, NULL},
    {"cc", "build", NULL},
    {"opt", "build", NULL},
    {"march", "build", NULL},
    {"cflags", "build", NULL},
    {"code_hash", "build", NULL},
    {"origin", NULL, NULL},
    {"notes", NULL, NULL},
    {"text", "workload", NULL},
    {"text_bytes", "workload", NULL},
    {"length", "workload", NULL},
    {"patterns", "workload", NULL},
    {"mode", "workload", NULL},
    {"prepare", "workload", NULL},
    {"cache", "workload", NULL},
    {"seed", "workload", NULL},
    {"repeated", "workload", NULL},
    {"purpose", "workload", NULL},
    {"workload_note", "workload", "note"},
    {"machine", NULL, NULL},
    {"cpu", NULL, NULL},
    {"run", NULL, NULL},
    {"finished", NULL, NULL},
    {"noisy", NULL, NULL},
    {"workload_id", NULL, NULL},
    {"status", NULL, NULL},
    {"reason", NULL, NULL},
    {"matches", NULL, NULL},
    {"samples", NULL, NULL},
    {"rounds", NULL, NULL},
    {"rank", NULL, NULL},
};

/* These follow the metrics, and the axes follow them, so that no released column has moved. */
static const column factor_columns[] = {
    {"ignore_case", "workload", NULL},
    {"lines", "workload", NULL},
    {"caller", "workload", NULL},
    {"between", "workload", NULL},
    {"pages", "workload", NULL},
    {"beside", "workload", NULL},
    {"function", "workload", NULL},
    {"pattern", "workload", NULL},
    {"calls", "workload", NULL},
    {"ns_a_call", "ns_a_call", "value"},
    {"setting", NULL, NULL},
    {"l1_bytes", "l1", "bytes"},
    {"l1_ways", "l1", "ways"},
    {"l1_line_bytes", "l1", "line_bytes"},
    {"l2_bytes", "l2", "bytes"},
    {"l2_ways", "l2", "ways"},
    {"l2_line_bytes", "l2", "line_bytes"},
    {"ll_bytes", "ll", "bytes"},
    {"ll_ways", "ll", "ways"},
    {"ll_line_bytes", "ll", "line_bytes"},
    {"prefetch", NULL, NULL},
    {"tlb_entries", NULL, NULL},
    {"page_bytes", NULL, NULL},
    {"core", NULL, NULL},
    {"core_file", NULL, NULL},
    {"what_if", NULL, NULL},
};

static const struct {
    const char *suffix, *key;
} metric_parts[] = {{"", "value"}, {"_low", "low"}, {"_high", "high"}, {"_source", "source"}};

/* A spreadsheet runs what starts like a formula, unless an apostrophe comes first. */
static void append_text(GString *out, const char *text) {
    g_autoptr(GString) field = g_string_new(text);
    const char start = text[strspn(text, " \n")];
    if (start && strchr("=+-@\t\r", start))
        g_string_prepend_c(field, '\'');
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    g_string_replace(field, "\"", "\"\"", 0);
    g_string_append_printf(out, "%s%s%s", quote, field->str, quote);
}

static int append_dump(const char *text, size_t size, void *out) {
    g_string_append_len(out, text, (gssize)size);
    return 0;
}

/* Numbers go through the JSON printer, so that both exports give the same digits. */
static void append_plain(GString *out, const json_t *value) {
    if (json_is_string(value))
        g_string_append(out, json_string_value(value));
    else if (value && !json_is_null(value))
        json_dump_callback(value, append_dump, out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

/* Appends the field and a comma. Axes become "name=value ...", and notes one text. */
static void append_field(GString *out, json_t *value) {
    if (json_is_string(value) || json_is_object(value) || json_is_array(value)) {
        g_autoptr(GString) text = g_string_new(json_string_value(value));
        const char *name = NULL;
        json_t *member = NULL;
        json_object_foreach(value, name, member) {
            g_string_append_printf(text, "%s%s=", text->len ? " " : "", name);
            append_plain(text, member);
        }
        for (size_t i = 0; i < json_array_size(value); i++) {
            g_string_append(text, i ? "; " : "");
            append_plain(text, json_array_get(value, i));
        }
        append_text(out, text->str);
    } else {
        append_plain(out, value);
    }
    g_string_append_c(out, ',');
}

static void end_line(GString *out) {
    out->str[out->len - 1] = '\n';
}

static json_t *geometry_json(sl_geometry cache) {
    return cache.bytes == 0
               ? NULL
               : json_pack("{sI sI sI}", "bytes", (json_int_t)cache.bytes, "ways",
                           (json_int_t)cache.ways, "line_bytes", (json_int_t)cache.line_bytes);
}

static json_t *if_simulated(uint64_t value) {
    return value > 0 ? json_integer((json_int_t)value) : NULL;
}

static json_t *setting_json(const sl_simulated_setting *setting) {
    return json_pack("{so* so* so* ss so* so* ss* ss* sb}", "l1", geometry_json(setting->l1), "l2",
                     geometry_json(setting->l2), "ll", geometry_json(setting->ll), "prefetch",
                     setting->prefetch ? "on" : "off", "tlb_entries",
                     if_simulated(setting->tlb_entries), "page_bytes",
                     if_simulated(setting->page_bytes), "core", setting->core, "core_file",
                     setting->core_file, "what_if", setting->what_if);
}

/* The rows of all runs, with their run's facts and their setting as members of their own. */
static json_t *flat_rows(const GPtrArray *rankings) {
    json_t *all = json_array();
    for (guint r = 0; r < rankings->len; r++) {
        const sl_ranking *ranking = rankings->pdata[r];
        g_autoptr(json_t) facts =
            json_pack("{ss sb sb}", "cpu", sl_run_cpu(ranking->run), "finished",
                      ranking->run->finished, "noisy", ranking->noise.message != NULL);
        g_autoptr(json_t) rows = rows_json(ranking);
        for (size_t i = 0; i < json_array_size(rows); i++) {
            json_t *row = json_array_get(rows, i);
            const sl_simulated_setting setting = sl_setting_in(json_object_get(row, "details"));
            json_object_update(row, facts);
            if (setting.source)
                json_object_update_new(row, setting_json(&setting));
        }
        json_array_extend(all, rows);
    }
    return all;
}

/* Objects whose keys are the metrics that any row has, time first, and likewise the axes. */
typedef struct {
    json_t *metrics, *axes;
} varying_columns;

static void add_names(const varying_columns *names, const sl_row *row) {
    for (guint i = 0; i < row->metrics->len; i++)
        json_object_set_new(names->metrics, g_array_index(row->metrics, sl_metric, i).metric,
                            json_null());
    for (guint i = 0; i < row->variant->axes->len; i++)
        json_object_set_new(names->axes, g_array_index(row->variant->axes, sl_axis_setting, i).name,
                            json_null());
}

static varying_columns find_columns(const GPtrArray *rankings) {
    const varying_columns names = {json_pack("{sn}", "time_ns"), json_object()};
    for (guint r = 0; r < rankings->len; r++) {
        const GPtrArray *rows = ((const sl_ranking *)rankings->pdata[r])->rows;
        const sl_row *row = NULL;
        for (guint i = 0; i < rows->len; i++)
            for (size_t n = 0; (row = sl_row_at_setting(rows->pdata[i], n)); n++)
                add_names(&names, row);
    }
    return names;
}

#define EACH_KEY(at, object)                                                                       \
    for (void *(at) = json_object_iter(object); (at); (at) = json_object_iter_next(object, at))

/* An axis has its own name, unless another column has that. */
static void append_header(GString *out, const varying_columns *varying) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (size_t c = 0; c < G_N_ELEMENTS(columns); c++)
        g_ptr_array_add(names, g_strdup(columns[c].name));
    EACH_KEY(at, varying->metrics) {
        for (size_t p = 0; p < G_N_ELEMENTS(metric_parts); p++)
            g_ptr_array_add(names,
                            g_strconcat(json_object_iter_key(at), metric_parts[p].suffix, NULL));
    }
    for (size_t c = 0; c < G_N_ELEMENTS(factor_columns); c++)
        g_ptr_array_add(names, g_strdup(factor_columns[c].name));
    EACH_KEY(at, varying->axes) {
        const char *axis = json_object_iter_key(at);
        const bool taken = g_ptr_array_find_with_equal_func(names, axis, g_str_equal, NULL);
        g_ptr_array_add(names, g_strconcat(taken ? "axis_" : "", axis, NULL));
    }
    for (guint i = 0; i < names->len; i++) {
        append_text(out, names->pdata[i]);
        g_string_append_c(out, ',');
    }
    end_line(out);
}

static void append_columns(GString *out, const json_t *row, const column *list, size_t count) {
    for (const column *c = list; c < list + count; c++)
        append_field(out, json_object_get(c->object ? json_object_get(row, c->object) : row,
                                          c->key ? c->key : c->name));
}

static void append_row(GString *out, const json_t *row, const varying_columns *varying) {
    append_columns(out, row, columns, G_N_ELEMENTS(columns));
    EACH_KEY(at, varying->metrics) {
        const json_t *metric =
            json_object_get(json_object_get(row, "metrics"), json_object_iter_key(at));
        for (size_t p = 0; p < G_N_ELEMENTS(metric_parts); p++)
            append_field(out, json_object_get(metric, metric_parts[p].key));
    }
    append_columns(out, row, factor_columns, G_N_ELEMENTS(factor_columns));
    EACH_KEY(at, varying->axes) {
        append_columns(out, row, &(column){json_object_iter_key(at), "axes", NULL}, 1);
    }
    end_line(out);
}

GString *sl_export_csv(const GPtrArray *runs) {
    g_autoptr(GPtrArray) rankings = rankings_of(runs);
    g_autoptr(json_t) rows = flat_rows(rankings);
    const varying_columns varying = find_columns(rankings);
    GString *out = g_string_new(NULL);
    append_header(out, &varying);
    for (size_t i = 0; i < json_array_size(rows); i++)
        append_row(out, json_array_get(rows, i), &varying);
    json_decref(varying.metrics);
    json_decref(varying.axes);
    return out;
}
