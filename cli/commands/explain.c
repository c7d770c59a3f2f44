#include "analysis/explain/explain.h"
#include "cli/command.h"
#include "cli/print/ranking.h"
#include "cli/print/settings.h"
#include "cli/print/table.h"

#include <math.h>

enum { MOST_LOOP_LINES = 48 };

static void print_figures(const sl_reasons *reasons) {
    sl_table *table = sl_table_new("lrrl");
    sl_table_add(table, "%s", "");
    sl_table_add(table, "%s", reasons->rows[0]->variant->label);
    sl_table_add(table, "%s", reasons->rows[1]->variant->label);
    sl_table_add(table, "%s", "");
    for (guint i = 0; i < reasons->figures->len; i++) {
        const sl_compared_figure *figure = &g_array_index(reasons->figures, sl_compared_figure, i);
        sl_table_add(table, "%s", figure->name);
        sl_table_add_number(table, figure->values[0]);
        sl_table_add_number(table, figure->values[1]);
        sl_table_add(table, "%s, from %s", sl_count_kind_name(figure->kind), figure->source);
    }
    sl_table_print(table);
}

static void add_loop_heading(sl_table *table, const json_t *loop, const char *label) {
    const char *library = sl_json_string_at(loop, "object");
    if (json_object_get(loop, "reason"))
        sl_table_add(table, "%s: %s", label, sl_json_string_at(loop, "reason"));
    else
        sl_table_add(table, "%s%s%s: %s%.0f%% of its time", label, library ? ", in " : "",
                     library ? library : "",
                     json_is_true(json_object_get(loop, "is_loop")) ? "" : "no one loop; ",
                     100 * sl_json_number_at(loop, "share"));
}

static void add_instruction(sl_table *table, const json_t *instructions, size_t index) {
    const json_t *line = json_array_get(instructions, index);
    const double percent = 100 * sl_json_number_at(line, "share");
    g_autofree char *share = percent >= 0.5 ? g_strdup_printf("%.0f%%", percent) : g_strdup("");
    if (line && index == MOST_LOOP_LINES)
        sl_table_add(table, "and %zu more: see --json", json_array_size(instructions) - index);
    else if (line)
        sl_table_add(table, "%4s %4.0f  %s", share, sl_json_number_at(line, "offset"),
                     sl_json_string_at(line, "text"));
    else
        sl_table_add(table, "%s", "");
}

static void print_loops(const sl_explanation *explanation) {
    sl_print_line("The hot loops, by sampling; time shows on the instruction after a slow one:");
    sl_table *table = sl_table_new("ll");
    const json_t *sides[2];
    for (size_t side = 0; side < 2; side++) {
        add_loop_heading(table, explanation->loops[side],
                         explanation->reasons.rows[side]->variant->label);
        sides[side] = json_object_get(explanation->loops[side], "instructions");
    }
    const size_t lines = MAX(json_array_size(sides[0]), json_array_size(sides[1]));
    for (size_t i = 0; i < MIN(lines, MOST_LOOP_LINES + 1); i++)
        for (size_t side = 0; side < 2; side++)
            add_instruction(table, sides[side], i);
    sl_table_print(table);
}

static void print_explanations(const sl_explained_run *result) {
    sl_print_left_out(result->ranking->run);
    for (guint i = 0; i < result->explanations->len; i++) {
        const sl_explanation *explanation = &g_array_index(result->explanations, sl_explanation, i);
        const sl_reasons *reasons = &explanation->reasons;
        fputs(i > 0 ? "\n" : "", stdout);
        const sl_contest *contest =
            sl_ranking_contest(result->ranking, reasons->rows[0]->cell->workload_id);
        sl_print_title(contest);
        putchar('\n');
        sl_print_lines(reasons->sentences);
        putchar('\n');
        print_figures(reasons);
        sl_print_lines(reasons->notes);
        sl_print_settings(contest);
        putchar('\n');
        print_loops(explanation);
    }
    sl_print_noise(result->ranking);
}

static sl_exit explain(const sl_arguments *arguments, GError **error) {
    g_auto(sl_explained_run) result;
    if (!sl_explain(arguments->argv, arguments->operands, sl_workload_flags, &sl_measure_flags,
                    &result, error))
        return SL_EXIT_BAD_INPUT;
    if (arguments->json)
        sl_print_json(sl_explained_run_json(&result));
    else
        print_explanations(&result);
    return sl_run_has_failures(result.ranking->run) ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    SL_INCLUDE_OPTIONS(sl_text_options, NULL), SL_INCLUDE_OPTIONS(sl_workload_options, "Workload:"),
    SL_INCLUDE_OPTIONS(sl_measure_options, "Measuring:"), POPT_TABLEEND};

const sl_command sl_command_explain = {
    .name = "explain",
    .summary = "Say why one variant beats another, with their counts and hot loops",
    .operands = "KERNEL KERNEL",
    .examples = "  skiploop explain horspool tuned-bm --text @bible --text-bytes 1M\n"
                "  skiploop explain rare-bytes:isa=avx2 libc --text app.log -p timeout\n",
    .least_operands = 2,
    .most_operands = 2,
    .options = options,
    .run = explain,
};
