#include "analysis/report/report.h"

#include "analysis/report/html.h"
#include "analysis/report/machines_summary.h"
#include "analysis/report/markdown.h"
#include "analysis/report/view_summary.h"
#include "system/disk/output.h"

static bool holds_kernel(const GPtrArray *runs, const char *name) {
    for (guint r = 0; r < runs->len; r++) {
        const sl_run *run = runs->pdata[r];
        for (guint c = 0; c < run->cells->len; c++) {
            if (sl_variant_answers_to(((const sl_cell *)run->cells->pdata[c])->variant, name))
                return true;
        }
    }
    return false;
}

GString *sl_report_text(const GPtrArray *runs, sl_report_format format, const char *baseline,
                        GError **error) {
    if (runs->len == 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "the results hold no run");
        return NULL;
    }
    if (baseline && !holds_kernel(runs, baseline)) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "--baseline: the results hold no kernel '%s'", baseline);
        return NULL;
    }
    g_autoptr(GPtrArray) views = sl_views(runs, baseline);
    g_autoptr(sl_summary) machines = sl_summarise_machines(views);
    g_autoptr(GPtrArray) summaries =
        g_ptr_array_new_with_free_func((GDestroyNotify)sl_summary_free);
    g_autoptr(GString) markdown = g_string_new(NULL);
    if (machines)
        sl_markdown_summary(markdown, machines);
    for (guint i = 0; i < views->len; i++) {
        g_ptr_array_add(summaries, sl_summarise_view(views->pdata[i]));
        sl_markdown_summary(markdown, summaries->pdata[i]);
    }
    g_string_truncate(markdown, markdown->len - 1); /* the blank line after the last block */
    if (format == SL_REPORT_MARKDOWN)
        return g_steal_pointer(&markdown);
    return sl_html_page(views, summaries, machines, markdown->str);
}

bool sl_write_report(const GPtrArray *runs, sl_report_format format, const char *baseline,
                     const char *path, GError **error) {
    g_autoptr(GString) text = sl_report_text(runs, format, baseline, error);
    return text && sl_write_output(path, text->str, error);
}
