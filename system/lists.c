#include "system/lists.h"

char *sl_list_joined_by(const GPtrArray *items, const char *conjunction) {
    GString *text = g_string_new("");
    for (guint i = 0; i < items->len; i++) {
        if (i > 0 && i + 1 == items->len)
            g_string_append_printf(text, " %s ", conjunction);
        else if (i > 0)
            g_string_append(text, ", ");
        g_string_append(text, items->pdata[i]);
    }
    return g_string_free(text, FALSE);
}

char *sl_list_in_words(const GPtrArray *items) {
    return sl_list_joined_by(items, "and");
}
