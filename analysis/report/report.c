#include "analysis/report/report.h"

#include "analysis/report/html.h"
#include "analysis/report/machines_summary.h"
#include "analysis/report/markdown.h"
#include "analysis/report/survey/cpus.h"
#include "analysis/report/view_summary.h"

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

/* Of a mixture of commands, the races come first. */
static sl_summary *side_by_side(const GPtrArray *views) {
    bool only_surveys = true;
    for (guint i = 0; i < views->len; i++)
        only_surveys &=
            g_strcmp0(((const sl_view *)views->pdata[i])->first->command, "survey") == 0;
    sl_summary *machines = only_surveys ? NULL : sl_summarise_machines(views);
    return machines ? machines : sl_summarise_surveys(views);
}

GString *sl_report_text(const GPtrArray *runs, sl_report_format format, const char *baseline,
                        GError **error) {
    if (format == SL_REPORT_HTML && !sl_has_html()) {
        sl_fail(error, SL_EXIT_UNAVAILABLE,
                "this skiploop was built without D3, which HTML reports need. Use --format md, "
                "or report the results on another machine, or install libjs-d3 and build again");
        return NULL;
    }
    if (runs->len == 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "the results hold no run");
        return NULL;
    }
    if (baseline && !holds_kernel(runs, baseline)) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "--baseline: the results hold no kernel '%s'", baseline);
        return NULL;
    }
    g_autoptr(GPtrArray) views = sl_views(runs, baseline);
    g_autoptr(sl_summary) machines = side_by_side(views);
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

sl_folder_file sl_report_file_in(sl_report_format format) {
    return format == SL_REPORT_HTML ? (sl_folder_file){"report.html", "<title>skiploop: ", NULL}
                                    : (sl_folder_file){"report.md", "\n\nskiploop: ", NULL};
}

static sl_report_format richest_format(void) {
    return sl_has_html() ? SL_REPORT_HTML : SL_REPORT_MARKDOWN;
}

sl_folder_file sl_report_file(void) {
    return sl_report_file_in(richest_format());
}

GString *sl_report_of(const sl_run *run, sl_report_format format) {
    g_autoptr(GPtrArray) runs = g_ptr_array_new();
    g_ptr_array_add(runs, (void *)run);
    return sl_report_text(runs, format, NULL, NULL);
}

GString *sl_report_file_text(const sl_run *run) {
    return sl_report_of(run, richest_format());
}
