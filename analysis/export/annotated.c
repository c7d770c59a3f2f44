#include "analysis/export/annotated.h"

#include "system/console.h"

#include <inttypes.h>
#include <string.h>

/* The first three are cachegrind's own. Its misses are split by reads and writes, and ours not. */
static const char *const events[SL_PROFILE_METRICS] = {
    "Ir", "Dr", "Dw", "B", "D1m", "D1dm", "L2m", "LLm", "TLBm", "Walks", "Bm", "Cycles"};

/* No name may break its line. */
static void append_line(GString *out, const char *start, const char *text) {
    g_autofree char *printable = sl_printable(text);
    g_string_append_printf(out, "%s%s\n", start, printable);
}

static void append_heading(GString *out, const sl_annotation *annotation) {
    const sl_simulated_setting setting = sl_setting_of(annotation->traced->counters);
    g_autofree char *machine = sl_setting_text(&setting, SL_VARIES_ALL);
    append_line(out,
                setting.what_if ? "desc: Simulated (a what-if): " : "desc: Simulated: ", machine);
    if (annotation->lack)
        append_line(out, "desc: No source lines: ", annotation->lack);
    g_autoptr(GString) names = g_string_new(NULL);
    for (sl_profile_metric metric = 0; metric < SL_PROFILE_METRICS; metric++) {
        const sl_metric *total = sl_annotation_total(annotation, metric);
        if (!total)
            continue;
        g_string_append_printf(out, "desc: %s: %s (%s)\n", events[metric], total->metric,
                               sl_count_kind_name(sl_count_kind_of(total->source, total->metric)));
        g_string_append_printf(names, " %s", events[metric]);
    }
    append_line(out, "cmd: ", sl_session_run(annotation->traced->session)->command_line);
    append_line(out, "events:", names->str);
}

GString *sl_annotation_cachegrind(const sl_annotation *annotation) {
    GString *out = g_string_new(NULL);
    append_heading(out, annotation);
    const sl_annotated *lines = (const sl_annotated *)annotation->lines->data;
    for (const sl_annotated *at = lines; at < lines + annotation->lines->len; at++) {
        if (at == lines || at->object != at[-1].object || at->source.file != at[-1].source.file ||
            at->source.function != at[-1].source.function) {
            append_line(out, "fl=", at->source.file ? at->source.file : "???");
            append_line(out, "fn=", at->source.function ? at->source.function : at->object);
        }
        g_string_append_printf(out, "%u", at->source.line);
        for (sl_profile_metric metric = 0; metric < SL_PROFILE_METRICS; metric++)
            if (sl_annotation_total(annotation, metric))
                g_string_append_printf(out, " %" PRIu64, at->counts[metric]);
        g_string_append_c(out, '\n');
    }
    g_string_append(out, "summary:");
    for (sl_profile_metric metric = 0; metric < SL_PROFILE_METRICS; metric++)
        if (sl_annotation_total(annotation, metric))
            g_string_append_printf(out, " %.0f", sl_annotation_total(annotation, metric)->value);
    return g_string_append_c(out, '\n');
}

static json_t *annotated_json(const sl_annotation *annotation, const GArray *list) {
    json_t *array = json_array();
    for (guint i = 0; i < list->len; i++) {
        const sl_annotated *at = &g_array_index(list, sl_annotated, i);
        json_t *one =
            json_pack("{so so* so so so so}", "object", sl_json_text(at->object), "address",
                      at->address ? json_integer((json_int_t)at->address) : NULL, "file",
                      sl_json_text(at->source.file), "line",
                      at->source.file ? json_integer(at->source.line) : json_null(), "function",
                      sl_json_text(at->source.function), "text", sl_json_text(at->text));
        for (sl_profile_metric metric = 0; metric < SL_PROFILE_METRICS; metric++)
            if (sl_annotation_total(annotation, metric))
                json_object_set_new(one, sl_profile_metric_names[metric],
                                    json_integer((json_int_t)at->counts[metric]));
        json_array_append_new(array, one);
    }
    return array;
}

json_t *sl_annotation_json(const sl_annotation *annotation) {
    const sl_traced_cell *traced = annotation->traced;
    json_t *json = json_copy(traced->cell->variant->json);
    json_object_update_new(
        json, json_pack("{sO so so so so so}", "workload", traced->cell->workload->json, "counters",
                        sl_counters_for_row(traced->counters), "metrics",
                        sl_counts_json(annotation->totals), "no_source_lines",
                        sl_json_text(annotation->lack), "lines",
                        annotated_json(annotation, annotation->lines), "instructions",
                        annotated_json(annotation, annotation->instructions)));
    return json;
}
