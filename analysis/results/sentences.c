#include "analysis/results/sentences.h"

GPtrArray *sl_sentences_new(void) {
    return g_ptr_array_new_with_free_func(g_free);
}

void sl_add_sentence(GPtrArray *sentences, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!g_ptr_array_find_with_equal_func(sentences, text, g_str_equal, NULL))
        g_ptr_array_add(sentences, g_steal_pointer(&text));
}

json_t *sl_sentences_json(const GPtrArray *sentences) {
    json_t *json = json_array();
    for (guint i = 0; i < sentences->len; i++)
        json_array_append_new(json, sl_json_text(sentences->pdata[i]));
    return json;
}
