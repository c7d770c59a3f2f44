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
    json_t *rows = json_array();
    for (guint c = 0; c < ranking->contests->len; c++) {
        const sl_contest *contest = ranking->contests->pdata[c];
        for (guint i = 0; i < contest->rows->len; i++) {
            json_t *row = sl_row_json(contest, contest->rows->pdata[i]);
            json_object_set_new(row, "run", json_string(ranking->run->uuid));
            json_object_set_new(row, "machine", json_string(sl_run_machine_id(ranking->run)));
            json_array_append_new(rows, row);
        }
    }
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
    const char *object; /* a member of the row; "run" for the RUN; or NULL for the row itself */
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
    {"cpu", "run", NULL},
    {"run", NULL, NULL},
    {"finished", "run", NULL},
    {"noisy", "run", NULL},
    {"workload_id", NULL, NULL},
    {"status", NULL, NULL},
    {"reason", NULL, NULL},
    {"matches", NULL, NULL},
    {"samples", NULL, NULL},
    {"rounds", NULL, NULL},
    {"rank", NULL, NULL},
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

/* An object whose keys are the metrics that any row has, time first. */
static json_t *metric_names(const GPtrArray *rankings) {
    json_t *names = json_pack("{sn}", "time_ns");
    for (guint r = 0; r < rankings->len; r++) {
        const GPtrArray *rows = ((const sl_ranking *)rankings->pdata[r])->rows;
        for (guint i = 0; i < rows->len; i++) {
            const GArray *metrics = ((const sl_row *)rows->pdata[i])->metrics;
            for (guint m = 0; m < metrics->len; m++)
                json_object_set_new(names, g_array_index(metrics, sl_metric, m).metric,
                                    json_null());
        }
    }
    return names;
}

static void append_header(GString *out, json_t *metrics) {
    for (size_t c = 0; c < G_N_ELEMENTS(columns); c++)
        g_string_append_printf(out, "%s,", columns[c].name);
    for (void *at = json_object_iter(metrics); at; at = json_object_iter_next(metrics, at)) {
        for (size_t p = 0; p < G_N_ELEMENTS(metric_parts); p++) {
            g_autoptr(json_t) name =
                json_sprintf("%s%s", json_object_iter_key(at), metric_parts[p].suffix);
            append_field(out, name);
        }
    }
    end_line(out);
}

static void append_row(GString *out, const json_t *row, const json_t *run, json_t *metrics) {
    for (const column *c = columns; c < columns + G_N_ELEMENTS(columns); c++) {
        const json_t *object = !c->object                      ? row
                               : strcmp(c->object, "run") == 0 ? run
                                                               : json_object_get(row, c->object);
        append_field(out, json_object_get(object, c->key ? c->key : c->name));
    }
    for (void *at = json_object_iter(metrics); at; at = json_object_iter_next(metrics, at)) {
        const json_t *metric =
            json_object_get(json_object_get(row, "metrics"), json_object_iter_key(at));
        for (size_t p = 0; p < G_N_ELEMENTS(metric_parts); p++)
            append_field(out, json_object_get(metric, metric_parts[p].key));
    }
    end_line(out);
}

GString *sl_export_csv(const GPtrArray *runs) {
    g_autoptr(GPtrArray) rankings = rankings_of(runs);
    g_autoptr(json_t) metrics = metric_names(rankings);
    GString *out = g_string_new(NULL);
    append_header(out, metrics);
    for (guint r = 0; r < rankings->len; r++) {
        const sl_ranking *ranking = rankings->pdata[r];
        g_autoptr(json_t) facts =
            json_pack("{ss sb sb}", "cpu", sl_run_cpu(ranking->run), "finished",
                      ranking->run->finished, "noisy", ranking->noise.message != NULL);
        g_autoptr(json_t) rows = rows_json(ranking);
        for (size_t i = 0; i < json_array_size(rows); i++)
            append_row(out, json_array_get(rows, i), facts, metrics);
    }
    return out;
}
