#include "analysis/compare/compare.h"
#include "bench/store/store.h"
#include "cli/command.h"
#include "cli/print/table.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

static char *threshold_flag;

static bool parse_threshold(const char *text, double *share, GError **error) {
    char *end = NULL;
    *share = g_ascii_strtod(text, &end) / 100;
    /* A bare 0.05 could mean either. */
    const bool is_percent = strcmp(end, "%") == 0 || (!*end && (*share == 0 || *share >= 0.01));
    return (end != text && is_percent && *share >= 0 && isfinite(*share)) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "--threshold: '%s' is not a percentage such as 5%%",
                   text);
}

static void add_time(sl_table *table, const json_t *time) {
    const double ns = sl_json_number_at(time, "value");
    g_autofree char *text = isnan(ns) ? g_strdup("-") : sl_format_ns(ns);
    sl_table_add(table, "%s", text);
}

static void add_change(sl_table *table, const json_t *change) {
    const json_t *workload = json_object_get(change, "workload");
    const char *old = sl_json_string_at(change, "old");
    const char *new = sl_json_string_at(change, "new");
    if (strcmp(old, new) == 0)
        sl_table_add(table, "%s", new);
    else
        sl_table_add(table, "%s -> %s", old, new);
    g_autofree char *size = sl_format_size((uint64_t)sl_json_number_at(workload, "text_bytes"));
    sl_table_add(table, "%s, %s", sl_json_string_at(workload, "text"), size);
    sl_table_add(table, "%.0f", sl_json_number_at(workload, "length"));
    add_time(table, json_object_get(change, "old_ns"));
    add_time(table, json_object_get(change, "new_ns"));
    sl_table_add_ratio(table, json_object_get(change, "ratio"));
    sl_table_add(table, "%s%s", sl_json_string_at(change, "verdict"),
                 json_is_true(json_object_get(change, "regression")) ? ": a regression" : "");
}

static void print_comparison(const json_t *comparison) {
    static const char *const headings[] = {"variant", "text",      "length", "old",
                                           "new",     "new / old", "verdict"};
    sl_table *table = sl_table_new("llrrrll");
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        sl_table_add(table, "%s", headings[i]);
    const json_t *changes = json_object_get(comparison, "changes");
    for (size_t i = 0; i < json_array_size(changes); i++)
        add_change(table, json_array_get(changes, i));
    sl_table_print(table);
    if (sl_json_string_at(comparison, "machine"))
        sl_print_line("Between these runs the machine changed: %s. Only changes beyond that count.",
                      sl_json_string_at(comparison, "machine"));
    if (sl_json_number_at(comparison, "unmatched") > 0)
        sl_print_line("Left out, having no counterpart on the same workload: %.0f cells.",
                      sl_json_number_at(comparison, "unmatched"));
    sl_print_line("Regressions past %g%%: %.0f.", 100 * sl_json_number_at(comparison, "threshold"),
                  sl_json_number_at(comparison, "regressions"));
}

static sl_exit compare(const sl_arguments *arguments, GError **error) {
    double threshold = 0;
    g_autoptr(GPtrArray) before = NULL;
    g_autoptr(GPtrArray) after = NULL;
    g_autoptr(json_t) comparison = NULL;
    if (!parse_threshold(threshold_flag ? threshold_flag : "5%", &threshold, error) ||
        !(before = sl_store_read((const char *[]){arguments->operands[0], NULL}, error)) ||
        !(after = sl_store_read((const char *[]){arguments->operands[1], NULL}, error)) ||
        !(comparison = sl_compare(before, after, threshold, error)))
        return SL_EXIT_BAD_INPUT;
    sl_print_result(arguments, comparison, print_comparison);
    return sl_json_number_at(comparison, "regressions") > 0 ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"threshold", 0, POPT_ARG_STRING, &threshold_flag, 0, "a slowdown past this exits 1", "5%"},
    POPT_TABLEEND};

const sl_command sl_command_compare = {
    .name = "compare",
    .summary = "Show what got faster or slower between two results files",
    .operands = "OLD.db NEW.db",
    .examples = "  skiploop run -k mine.c --text @bible -o new.db\n"
                "  skiploop compare old.db new.db --threshold 3%\n",
    .least_operands = 2,
    .most_operands = 2,
    .options = options,
    .run = compare,
};
