#include "analysis/explain/explain.h"
#include "cli/command.h"
#include "cli/print/ranking.h"

#include <math.h>

enum { MOST_LOOP_LINES = 48 };

static const char *text_in(const json_t *array, size_t index) {
    return json_string_value(json_array_get(array, index));
}

static void print_lines(const json_t *lines) {
    for (size_t i = 0; i < json_array_size(lines); i++)
        sl_print_line("%s", text_in(lines, i));
}

static void print_figures(const json_t *figures, const json_t *labels) {
    sl_table *table = sl_table_new("lrrl");
    sl_table_add(table, "%s", "");
    sl_table_add(table, "%s", text_in(labels, 0));
    sl_table_add(table, "%s", text_in(labels, 1));
    sl_table_add(table, "source");
    for (size_t i = 0; i < json_array_size(figures); i++) {
        const json_t *figure = json_array_get(figures, i);
        sl_table_add(table, "%s", sl_json_string_at(figure, "figure"));
        for (size_t side = 0; side < 2; side++) {
            const json_t *value = json_array_get(json_object_get(figure, "values"), side);
            sl_table_add_number(table,
                                json_is_null(value) ? (double)NAN : json_number_value(value));
        }
        sl_table_add(table, "%s", sl_json_string_at(figure, "source"));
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

static void print_loops(const json_t *loops, const json_t *labels) {
    sl_print_line("The hot loops, by sampling; time shows on the instruction after a slow one:");
    sl_table *table = sl_table_new("ll");
    const json_t *sides[2];
    for (size_t side = 0; side < 2; side++) {
        add_loop_heading(table, json_array_get(loops, side), text_in(labels, side));
        sides[side] = json_object_get(json_array_get(loops, side), "instructions");
    }
    const size_t lines = MAX(json_array_size(sides[0]), json_array_size(sides[1]));
    for (size_t i = 0; i < MIN(lines, MOST_LOOP_LINES + 1); i++)
        for (size_t side = 0; side < 2; side++)
            add_instruction(table, sides[side], i);
    sl_table_print(table);
}

static void print_explanations(const json_t *results) {
    const json_t *explanations = json_object_get(results, "explanations");
    for (size_t i = 0; i < json_array_size(explanations); i++) {
        const json_t *explanation = json_array_get(explanations, i);
        const json_t *labels = json_object_get(explanation, "variants");
        fputs(i > 0 ? "\n" : "", stdout);
        sl_print_title(explanation);
        putchar('\n');
        print_lines(json_object_get(explanation, "sentences"));
        putchar('\n');
        print_figures(json_object_get(explanation, "table"), labels);
        print_lines(json_object_get(explanation, "notes"));
        putchar('\n');
        print_loops(json_object_get(explanation, "loops"), labels);
    }
    const char *noise = sl_json_string_at(json_object_get(results, "noise"), "message");
    if (noise)
        sl_print_line("This was %s.", noise);
}

static sl_exit explain(const sl_arguments *arguments, GError **error) {
    bool failed = false;
    g_autoptr(json_t) results = sl_explain(arguments->argv, arguments->operands, sl_workload_flags,
                                           &sl_measure_flags, &failed, error);
    if (!results)
        return SL_EXIT_BAD_INPUT;
    sl_print_result(arguments, results, print_explanations);
    return failed ? SL_EXIT_NEGATIVE : SL_EXIT_DONE;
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
