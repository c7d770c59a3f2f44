#include "analysis/compare/compare.h"
#include "bench/store/store.h"
#include "cli/command.h"
#include "cli/print/table.h"
#include "counters/sources.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static char *threshold_flag, *metric_flag;

static bool parse_threshold(const char *text, double *share, GError **error) {
    char *end = NULL;
    *share = g_ascii_strtod(text, &end) / 100;
    /* A bare 0.05 could mean either. */
    const bool is_percent = strcmp(end, "%") == 0 || (!*end && (*share == 0 || *share >= 0.01));
    return (end != text && is_percent && *share >= 0 && isfinite(*share)) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "--threshold: '%s' is not a percentage such as 5%%",
                   text);
}

static void add_value(sl_table *table, double value, bool is_count) {
    g_autofree char *text = isnan(value) ? g_strdup("-")
                            : is_count   ? g_strdup_printf("%.0f", value)
                                         : sl_format_ns(value);
    sl_table_add(table, "%s", text);
}

static void add_change(sl_table *table, const sl_change *change, bool counts) {
    const sl_workload_info *workload = change->after->workload;
    if (change->before->variant->key == change->after->variant->key)
        sl_table_add(table, "%s", change->after->variant->label);
    else
        sl_table_add(table, "%s -> %s", change->before->variant->label,
                     change->after->variant->label);
    g_autofree char *size = sl_format_size(workload->text_bytes);
    sl_table_add(table, "%s, %s", workload->text, size);
    sl_table_add(table, "%" PRIu64, workload->length);
    add_value(table, change->old_value.value, counts);
    add_value(table, change->new_value.value, counts);
    if (counts && isfinite(change->ratio.value))
        sl_table_add(table, "%.4fx", change->ratio.value);
    else if (counts)
        sl_table_add(table, "-");
    else
        sl_table_add_ratio(table, change->ratio);
    sl_table_add(table, "%s%s", sl_change_name(change->kind),
                 change->regression ? ": a regression" : "");
}

static void print_comparison(const sl_comparison *comparison) {
    static const char *const headings[] = {"variant", "text",      "length", "old",
                                           "new",     "new / old", "verdict"};
    sl_table *table = sl_table_new("llrrrll");
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        sl_table_add(table, "%s", headings[i]);
    for (guint i = 0; i < comparison->changes->len; i++)
        add_change(table, &g_array_index(comparison->changes, sl_change, i),
                   comparison->metric != NULL);
    sl_table_print(table);
    if (comparison->source)
        sl_print_line("Figures are %s, totalled over the patterns (%s, from %s).",
                      comparison->metric,
                      sl_count_kind_name(sl_count_kind_of(comparison->source, comparison->metric)),
                      comparison->source);
    if (comparison->machine)
        sl_print_line("Between these runs the machine changed: %s. Only changes beyond that count.",
                      comparison->machine);
    if (comparison->unmatched > 0)
        sl_print_line("Left out, having no counterpart on the same workload: %zu cells.",
                      comparison->unmatched);
    sl_print_line("Regressions past %g%%: %zu.", 100 * comparison->threshold,
                  comparison->regressions);
}

static sl_exit compare(const sl_arguments *arguments, GError **error) {
    double threshold = 0;
    const char *metric = g_strcmp0(metric_flag, "time_ns") == 0 ? NULL : metric_flag;
    g_autoptr(GPtrArray) before = NULL;
    g_autoptr(GPtrArray) after = NULL;
    g_autoptr(sl_comparison) comparison = NULL;
    if (!parse_threshold(threshold_flag ? threshold_flag : "5%", &threshold, error) ||
        !(before = sl_store_read((const char *[]){arguments->operands[0], NULL}, error)) ||
        !(after = sl_store_read((const char *[]){arguments->operands[1], NULL}, error)) ||
        !(comparison = sl_compare(before, after, metric, threshold, error)))
        return SL_EXIT_BAD_INPUT;
    if (arguments->json)
        sl_print_json(sl_comparison_json(comparison));
    else
        print_comparison(comparison);
    return comparison->regressions > 0 ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"threshold", 0, POPT_ARG_STRING, &threshold_flag, 0, "a slowdown past this exits 1", "5%"},
    {"metric", 0, POPT_ARG_STRING, &metric_flag, 0,
     "compare an exact count, such as instructions, in place of time", "NAME"},
    POPT_TABLEEND};

const sl_command sl_command_compare = {
    .name = "compare",
    .summary = "Show what got faster or slower between two results files",
    .operands = "OLD.db NEW.db",
    .examples = "  skiploop run -k mine.c --text @bible -o new.db\n"
                "  skiploop compare old.db new.db --threshold 3%\n"
                "  skiploop compare old.db new.db --metric instructions --threshold 1%\n",
    .least_operands = 2,
    .most_operands = 2,
    .options = options,
    .run = compare,
};
