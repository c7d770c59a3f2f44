#include "analysis/report/html.h"

#include "analysis/report/page_rows.h"
#include "analysis/report/studies.h"

#include <string.h>

/* From the source that page/CMakeLists.txt writes. */
extern const char sl_page_style[], sl_page_script[], sl_page_d3[], sl_page_d3_licence[];

static json_t *describe_summary(const sl_summary *summary) {
    json_t *tables = json_object();
    for (guint i = 0; i < summary->tables->len; i++) {
        const sl_summary_table *table = &g_array_index(summary->tables, sl_summary_table, i);
        json_object_set_new(tables, table->name,
                            json_pack("{ss ss ss ss sO sO ss*}", "kind", "table", "title",
                                      table->title, "source", table->source, "note", table->note,
                                      "columns", table->columns, "rows", table->rows, "finding",
                                      table->finding));
    }
    return json_pack(
        "{so so so so so so so}", "title", sl_json_text(summary->title), "headline",
        sl_json_text(summary->headline), "details", sl_sentences_json(summary->details), "cautions",
        sl_sentences_json(summary->cautions), "footnotes", sl_sentences_json(summary->footnotes),
        "ship", sl_sentences_json(summary->ship), "tables", tables);
}

static json_t *describe_view(const sl_view *view, const sl_summary *summary) {
    json_t *runs = json_array();
    for (guint i = 0; i < view->rankings->len; i++) {
        g_autoptr(json_t) facts = sl_run_facts_json(view->rankings->pdata[i]);
        json_array_append_new(
            runs, sl_json_members(facts, (const char *[]){"machine", "started", "version",
                                                          "finished", "noise", "floor_ns", NULL}));
    }
    json_t *json = describe_summary(summary);
    json_object_update_new(json,
                           json_pack("{so ss ss? so so so so}", "command",
                                     sl_json_text(view->first->command), "machine", view->machine,
                                     "baseline", view->baseline ? view->baseline->label : NULL,
                                     "advice", sl_sentences_json(summary->advice), "untried",
                                     sl_sentences_json(summary->untried), "repeat",
                                     sl_sentences_json(summary->repeat), "leaders",
                                     sl_sentences_json(summary->leaders)));
    json_object_update_new(json, sl_findings_json(summary->findings));
    json_t *files =
        sl_json_members(view->first->notes, (const char *[]){"tuned.c", "tuned.h", NULL});
    json_object_update_new(json, sl_page_rows(view));
    json_object_update_new(json, json_pack("{so so ss}", "runs", runs, "files", files,
                                           "baseline_name", sl_baseline_name(view)));
    return json;
}

/* JSON holds '<' only inside strings, and without one no text can end the script element. */
static int append_data(const char *text, size_t size, void *page) {
    for (const char *bracket = NULL; (bracket = memchr(text, '<', size));) {
        g_string_append_len(page, text, bracket - text);
        g_string_append(page, "\\u003c");
        size -= (size_t)(bracket + 1 - text);
        text = bracket + 1;
    }
    g_string_append_len(page, text, (gssize)size);
    return 0;
}

GString *sl_html_page(const GPtrArray *views, const GPtrArray *summaries,
                      const sl_summary *machines, const char *fallback) {
    json_t *described = json_array();
    for (guint i = 0; i < views->len; i++)
        json_array_append_new(described, describe_view(views->pdata[i], summaries->pdata[i]));
    g_autoptr(json_t) data = json_pack("{so so?}", "views", described, "machines",
                                       machines ? describe_summary(machines) : NULL);
    const sl_summary *front = machines ? machines : summaries->pdata[views->len - 1];
    g_autofree char *title = g_markup_escape_text(front->title, -1);
    g_autofree char *plain = g_markup_escape_text(fallback, -1);

    GString *page = g_string_new(NULL);
    g_string_append_printf(
        page,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
        "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<link rel=\"icon\" href=\"data:,\">\n<title>skiploop: %s</title>\n"
        "<style>\n%s</style>\n</head>\n<body>\n<noscript><pre>%s</pre></noscript>\n"
        "<script type=\"application/json\" id=\"data\">",
        title, sl_page_style, plain);
    json_dump_callback(data, append_data, page, JSON_COMPACT | JSON_REAL_PRECISION(15));
    g_string_append_printf(page,
                           "</script>\n<!-- The next script is D3.\n%s-->\n<script>%s</script>\n"
                           "<script>\n%s</script>\n</body>\n</html>\n",
                           sl_page_d3_licence, sl_page_d3, sl_page_script);
    return page;
}

bool sl_has_html(void) {
    return *sl_page_d3 != '\0';
}
