#include "cli/print/annotation.h"

#include "cli/print/ranking.h"
#include "cli/print/table.h"

#include <inttypes.h>

static const sl_profile_metric shown[] = {SL_PROFILE_INSTRUCTIONS, SL_PROFILE_L1_MISSES,
                                          SL_PROFILE_BRANCH_MISSES, SL_PROFILE_CYCLES};

/* Of each count that is shown: what has less is summed in one row. */
static const double least_share = 0.005;

static sl_table *new_table(const char *place, const char *text) {
    sl_table *table = sl_table_new("rrrrrll");
    for (size_t i = 0; i < G_N_ELEMENTS(shown); i++)
        sl_table_add(table, "%s", sl_profile_metric_names[shown[i]]);
    sl_table_add(table, "share");
    sl_table_add(table, "%s", place);
    sl_table_add(table, "%s", text);
    return table;
}

static void add_row(sl_table *table, const sl_annotation *annotation, const uint64_t *counts,
                    const char *place, const char *text) {
    for (size_t i = 0; i < G_N_ELEMENTS(shown); i++) {
        if (sl_annotation_total(annotation, shown[i]))
            sl_table_add(table, "%" PRIu64, counts[shown[i]]);
        else
            sl_table_add(table, "-");
    }
    const sl_metric *cycles = sl_annotation_total(annotation, SL_PROFILE_CYCLES);
    if (cycles)
        sl_table_add(table, "%.1f%%", 100 * (double)counts[SL_PROFILE_CYCLES] / cycles->value);
    else
        sl_table_add(table, "-");
    sl_table_add(table, "%s", place);
    sl_table_add(table, "%s", text ? text : "");
}

static bool matters(const sl_annotation *annotation, const sl_annotated *code) {
    for (size_t i = 0; i < G_N_ELEMENTS(shown); i++) {
        const sl_metric *total = sl_annotation_total(annotation, shown[i]);
        if (total && (double)code->counts[shown[i]] > least_share * total->value)
            return true;
    }
    return false;
}

/* "horspool.c:31", or else its object. */
static char *place_of(const sl_annotated *code) {
    if (!code->source.file)
        return g_strdup(code->object);
    g_autofree char *name = g_path_get_basename(code->source.file);
    return g_strdup_printf("%s:%u", name, code->source.line);
}

static void print_list(const sl_annotation *annotation, const GArray *list, const char *what) {
    sl_table *table = new_table("line", what);
    uint64_t rest[SL_PROFILE_METRICS] = {0}, all[SL_PROFILE_METRICS] = {0};
    size_t left_out = 0;
    for (guint i = 0; i < list->len; i++) {
        const sl_annotated *code = &g_array_index(list, sl_annotated, i);
        const bool listed = matters(annotation, code);
        left_out += !listed;
        for (size_t metric = 0; metric < SL_PROFILE_METRICS; metric++) {
            all[metric] += code->counts[metric];
            rest[metric] += listed ? 0 : code->counts[metric];
        }
        g_autofree char *place = place_of(code);
        g_autofree char *text = code->address ? g_strdup_printf("%" PRIx64 "  %s", code->address,
                                                                code->text ? code->text : "?")
                                              : g_strdup(code->text);
        if (listed)
            add_row(table, annotation, code->counts, place, text);
    }
    g_autofree char *others = g_strdup_printf("%zu more", left_out);
    if (left_out > 0)
        add_row(table, annotation, rest, others, NULL);
    add_row(table, annotation, all, "total", NULL);
    sl_table_print(table);
    putchar('\n');
}

static void print_notes(const sl_annotation *annotation) {
    const sl_simulated_setting setting = sl_setting_of(annotation->traced->counters);
    const sl_metric *cycles = sl_annotation_total(annotation, SL_PROFILE_CYCLES);
    g_autofree char *machine = sl_setting_text(&setting, SL_VARIES_ALL);
    if (annotation->lack)
        sl_print_line("The kernel has no source lines: %s.", annotation->lack);
    sl_print_line("Counts are totals over the patterns, and the share is of the cycles. A row is "
                  "listed if it has over %.1f%% of any count.",
                  100 * least_share);
    sl_print_line("Instructions are exact. The rest is simulated%s: %s.",
                  setting.what_if ? ", as a what-if" : "", machine);
    if (cycles)
        sl_print_line("A wait counts for the instruction that was waited for, and a misprediction "
                      "for its branch%s%s.",
                      cycles->note ? "; " : "", cycles->note ? cycles->note : "");
}

void sl_print_annotation(const sl_annotation *annotation) {
    const sl_cell *cell = annotation->traced->cell;
    g_autofree char *title = sl_workload_title(cell->workload, cell);
    sl_print_line("%s on %s", cell->variant->label, title);
    putchar('\n');
    print_list(annotation, annotation->lines, "source");
    print_list(annotation, annotation->instructions, "instruction");
    print_notes(annotation);
}
