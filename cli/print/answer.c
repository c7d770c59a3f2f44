#include "cli/print/answer.h"

#include "cli/print/ranking.h"
#include "system/quantity.h"

#include <string.h>

static json_t *row_named(const json_t *results, const json_t *cell, const char *key) {
    const json_t *rows = json_object_get(results, "rows");
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (json_equal(json_object_get(json_array_get(rows, i), "id"), json_object_get(cell, key)))
            return json_array_get(rows, i);
    return NULL;
}

static bool is_same_series(const json_t *a, const json_t *b) {
    return json_equal(json_object_get(a, "text"), json_object_get(b, "text")) &&
           json_equal(json_object_get(a, "text_bytes"), json_object_get(b, "text_bytes"));
}

static sl_table *start_table(const json_t *cell, const sl_count_columns *columns) {
    g_autofree char *size = sl_format_size((uint64_t)sl_json_number_at(cell, "text_bytes"));
    sl_print_line("%s, %s held out, mode %s:", sl_json_string_at(cell, "text"), size,
                  sl_json_string_at(cell, "mode"));
    g_autofree char *align = g_strdup_printf("rlrl%.*s", (int)columns->count, "rrrr");
    sl_table *table = sl_table_new(align);
    static const char *const headings[] = {"length", "winner", "GB/s", "over libc (95%)"};
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        sl_table_add(table, "%s", headings[i]);
    sl_add_count_headings(table, columns);
    return table;
}

/* True if the counts are those of another form than the winner. */
static bool add_cell(sl_table *table, const json_t *results, const json_t *cell,
                     const sl_count_columns *columns) {
    const char *choice = sl_json_string_at(cell, "choice");
    const json_t *counted = row_named(results, cell, "counted_row");
    const bool other_form = counted && columns->count > 0 &&
                            g_strcmp0(sl_json_string_at(counted, "label"), choice) != 0;
    sl_table_add(table, "%.0f", sl_json_number_at(cell, "length"));
    sl_table_add(table, "%s%s", choice ? choice : "(the library's own)", other_form ? " *" : "");
    sl_table_add_number(table, sl_json_number_at(cell, "gbps"));
    sl_table_add_ratio(table, json_object_get(cell, "speedup"));
    sl_add_counts(table, columns, counted, row_named(results, cell, "counted_baseline_row"));
    return other_form;
}

static void print_failures(const json_t *rows) {
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *status = sl_json_string_at(row, "status");
        if (strcmp(status, "ok") != 0 && strcmp(status, "skipped") != 0)
            sl_print_line("%s, length %.0f: %s: %s", sl_json_string_at(row, "label"),
                          sl_json_number_at(json_object_get(row, "workload"), "length"), status,
                          sl_json_string_at(row, "reason"));
    }
}

static void print_conclusion(const json_t *results, const json_t *answer) {
    const bool timed = json_is_true(json_object_get(answer, "timed"));
    const json_t *advice = json_object_get(results, "advice");
    g_autofree char *speedup = sl_format_ratio(json_object_get(answer, "speedup"));
    g_autofree char *regret = sl_format_ratio(json_object_get(answer, "regret"));
    print_failures(json_object_get(results, "rows"));
    for (size_t i = 0; i < json_array_size(advice); i++)
        sl_print_line("%s", json_string_value(json_array_get(advice, i)));
    if (sl_json_string_at(answer, "caveat"))
        sl_print_line("Not all of the data was held out: %s.", sl_json_string_at(answer, "caveat"));
    sl_print_line("%s", "");
    sl_print_line("%s %s as fast as libc, in %s the time of each row's best.",
                  timed ? "tuned.c is" : "With no compiler to time tuned.c, its kernels are",
                  speedup, regret);
    sl_print_line("Wrote report.html, results.db, tuned.c and tuned.h in %s.",
                  sl_json_string_at(results, "folder"));
}

void sl_print_answer(const json_t *results) {
    const json_t *answer = json_object_get(results, "answer");
    const json_t *cells = json_object_get(answer, "cells");
    g_autoptr(json_t) counted = json_array();
    for (size_t i = 0; i < json_array_size(cells); i++) {
        json_array_append(counted, row_named(results, json_array_get(cells, i), "counted_row"));
        json_array_append(counted,
                          row_named(results, json_array_get(cells, i), "counted_baseline_row"));
    }
    const sl_count_columns columns = sl_choose_count_columns(counted);
    bool other_forms = false;
    sl_table *table = NULL;
    for (size_t i = 0; i < json_array_size(cells); i++) {
        const json_t *cell = json_array_get(cells, i);
        table = table ? table : start_table(cell, &columns);
        other_forms |= add_cell(table, results, cell, &columns);
        if (!is_same_series(cell, json_array_get(cells, i + 1)))
            sl_table_print(g_steal_pointer(&table));
    }
    if (columns.count > 0)
        sl_print_line("Each count is the winner's, then libc's.");
    if (other_forms)
        sl_print_line("* Counted in its default isa=avx2 form: the simulator cannot run AVX-512.");
    sl_print_footnotes(results, counted, &columns);
    print_conclusion(results, answer);
}
