#include "cli/print/ranking.h"

#include "system/quantity.h"

#include <math.h>
#include <string.h>

static const json_t *metric_of(const json_t *row, const char *name) {
    return json_object_get(json_object_get(row, "metrics"), name);
}

static void offer_column(sl_count_columns *columns, const json_t *rows, const char *name) {
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *metric = metric_of(json_array_get(rows, i), name);
        if (columns->count < G_N_ELEMENTS(columns->names) &&
            !isnan(sl_json_number_at(metric, "value"))) {
            columns->metrics[columns->count] = metric;
            columns->names[columns->count++] = name;
            return;
        }
    }
}

sl_count_columns sl_choose_count_columns(const json_t *rows) {
    static const char *const preferred[] = {
        "cycles",        "estimated_cycles", "instructions", "l1d_misses",
        "branch_misses", "comparisons",      "lookups",      "shifts"};
    sl_count_columns columns = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(preferred); i++)
        offer_column(&columns, rows, preferred[i]);
    if (columns.count > 0)
        return columns;
    /* Events or a group that the user named. */
    const char *name = NULL;
    const json_t *metric = NULL;
    json_object_foreach(json_object_get(json_array_get(rows, 0), "metrics"), name, metric) {
        if (json_object_get(metric, "event"))
            offer_column(&columns, rows, name);
    }
    return columns;
}

static double searched_bytes(const json_t *row) {
    const json_t *workload = json_object_get(row, "workload");
    return sl_json_number_at(workload, "text_bytes") * sl_json_number_at(workload, "patterns");
}

/* A search for the first match stops early, so figures per byte of text would flatter it. */
static bool stops_early(const json_t *row) {
    return g_strcmp0(sl_json_string_at(json_object_get(row, "workload"), "mode"), "first") == 0;
}

void sl_add_count_headings(sl_table *table, const sl_count_columns *columns) {
    for (size_t i = 0; i < columns->count; i++)
        sl_table_add(table, "%s", columns->names[i]);
}

static char *format_count(const json_t *row, const char *name) {
    const double units = stops_early(row)
                             ? sl_json_number_at(json_object_get(row, "workload"), "patterns")
                             : searched_bytes(row) / 1024;
    return sl_format_number(sl_json_number_at(metric_of(row, name), "value") / units);
}

void sl_add_counts(sl_table *table, const sl_count_columns *columns, const json_t *row,
                   const json_t *beside) {
    for (size_t i = 0; i < columns->count; i++) {
        g_autofree char *own = format_count(row, columns->names[i]);
        g_autofree char *other = format_count(beside, columns->names[i]);
        sl_table_add(table, "%s%s%s", own, beside ? " / " : "", beside ? other : "");
    }
}

static void print_once(GHashTable *said, char *line) {
    if (g_hash_table_contains(said, line)) {
        g_free(line);
        return;
    }
    sl_print_line("%s", line);
    g_hash_table_add(said, line);
}

void sl_print_footnotes(const json_t *results, const json_t *rows,
                        const sl_count_columns *columns) {
    g_autoptr(GHashTable) said = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    if (columns->count > 0) {
        const char *source = sl_json_string_at(columns->metrics[0], "source");
        sl_print_line("Counts are per %s, from %s%s.",
                      stops_early(json_array_get(rows, 0)) ? "pattern" : "KiB searched", source,
                      g_strcmp0(source, "sim") == 0 ? " (simulated by callgrind)" : "");
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        for (size_t c = 0; c < MAX(columns->count, 1); c++) {
            const char *name = columns->count ? columns->names[c] : "instructions";
            const char *reason = sl_json_string_at(metric_of(row, name), "reason");
            const char *note = sl_json_string_at(metric_of(row, name), "note");
            if (note)
                print_once(said, g_strdup_printf("Counts of %s: %s.",
                                                 sl_json_string_at(row, "label"), note));
            if (reason)
                print_once(said, g_strdup_printf("Absent counts: %s.", reason));
        }
        const json_t *notes = json_object_get(row, "notes");
        for (size_t n = 0; n < json_array_size(notes); n++)
            print_once(said, g_strdup_printf("%s: %s.", sl_json_string_at(row, "label"),
                                             json_string_value(json_array_get(notes, n))));
    }
    const char *noise = sl_json_string_at(json_object_get(results, "noise"), "message");
    if (noise)
        sl_print_line("This was %s.", noise);
}

void sl_print_title(const json_t *row) {
    const json_t *workload = json_object_get(row, "workload");
    g_autofree char *size = sl_format_size((uint64_t)sl_json_number_at(workload, "text_bytes"));
    const double patterns = sl_json_number_at(workload, "patterns");
    g_autofree char *matches =
        json_is_integer(json_object_get(row, "matches"))
            ? g_strdup_printf(", %.0f matches", sl_json_number_at(row, "matches"))
            : g_strdup("");
    sl_print_line("%s, %s: %.0f pattern%s of length %.0f%s (%s, prepare %s, %s%s)",
                  sl_json_string_at(workload, "text"), size, patterns, patterns == 1 ? "" : "s",
                  sl_json_number_at(workload, "length"), matches,
                  sl_json_string_at(workload, "mode"), sl_json_string_at(workload, "prepare"),
                  sl_json_string_at(workload, "cache"),
                  json_is_true(json_object_get(workload, "repeated"))
                      ? "; repeated, so the branch predictor may learn it"
                      : "");
}

static void add_time(sl_table *table, const json_t *row) {
    const json_t *time = metric_of(row, "time_ns");
    const double ns = sl_json_number_at(time, "value");
    const double reach = sl_json_number_at(time, "high") / ns - 1;
    g_autofree char *text = sl_format_ns(ns);
    sl_table_add(table, "%s", text);
    if (isnan(reach))
        sl_table_add(table, "-");
    else
        sl_table_add(table, "%.1f%%", 100 * reach);
    sl_table_add_number(table, stops_early(row) ? (double)NAN : searched_bytes(row) / ns);
}

static const char *label_with_id(const json_t *rows, double id) {
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (sl_json_number_at(json_array_get(rows, i), "id") == id)
            return sl_json_string_at(json_array_get(rows, i), "label");
    return "another";
}

static void add_row(sl_table *table, const json_t *rows, const json_t *row, bool has_baseline,
                    const sl_count_columns *columns) {
    const double rank = sl_json_number_at(row, "rank");
    const double same_as = sl_json_number_at(row, "same_as");
    if (isnan(rank))
        sl_table_add(table, "-");
    else
        sl_table_add(table, "%.0f", rank);
    sl_table_add(table, "%s", sl_json_string_at(row, "label"));
    if (isnan(rank) || !isnan(same_as)) {
        g_autofree char *why =
            isnan(rank) ? g_strdup_printf("%s: %s", sl_json_string_at(row, "status"),
                                          sl_json_string_at(metric_of(row, "time_ns"), "reason"))
                        : g_strdup_printf("the same code as %s", label_with_id(rows, same_as));
        sl_table_end_row(table, why);
        return;
    }
    add_time(table, row);
    if (has_baseline)
        sl_table_add_ratio(table, json_object_get(row, "speedup"));
    sl_add_counts(table, columns, row, NULL);
}

static void print_workload(const json_t *rows, const char *baseline,
                           const sl_count_columns *columns) {
    sl_print_title(json_array_get(rows, 0));
    g_autofree char *align =
        g_strdup_printf("rlrrr%s%.*s", baseline ? "l" : "", (int)columns->count, "rrrr");
    sl_table *table = sl_table_new(align);
    static const char *const headings[] = {"rank", "variant", "time", "±95%", "GB/s"};
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        sl_table_add(table, "%s", headings[i]);
    if (baseline)
        sl_table_add(table, "speed over %s", baseline);
    sl_add_count_headings(table, columns);
    for (size_t i = 0; i < json_array_size(rows); i++)
        add_row(table, rows, json_array_get(rows, i), baseline != NULL, columns);
    sl_table_print(table);
    putchar('\n');
}

void sl_print_ranking(const json_t *results) {
    const json_t *rows = json_object_get(results, "rows");
    const sl_count_columns columns = sl_choose_count_columns(rows);
    g_autoptr(json_t) group = json_array();
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        json_array_append(group, row);
        if (sl_json_number_at(json_array_get(rows, i + 1), "workload_id") !=
            sl_json_number_at(row, "workload_id")) {
            print_workload(group, sl_json_string_at(results, "baseline"), &columns);
            json_array_clear(group);
        }
    }
    const double floor_ns = sl_json_number_at(results, "floor_ns");
    if (!isnan(floor_ns))
        sl_print_line("Times are totals over the patterns, by the clock; an empty search reads "
                      "%.1f ns.",
                      floor_ns);
    sl_print_footnotes(results, rows, &columns);
}
