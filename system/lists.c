#include "system/lists.h"

char *sl_list_in_words(const GPtrArray *items) {
    GString *text = g_string_new("");
    for (guint i = 0; i < items->len; i++) {
        g_string_append(text, i == 0 ? "" : i + 1 == items->len ? " and " : ", ");
        g_string_append(text, items->pdata[i]);
    }
    return g_string_free(text, FALSE);
}
