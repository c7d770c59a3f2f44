#include "analysis/results/left_out.h"

#include "analysis/results/notes.h"
#include "analysis/results/sentences.h"

#include <string.h>

enum { MOST_NAMED = 30 };

static void add_cause(GPtrArray *sentences, const sl_run *run, const char *reason) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) names = g_string_new(NULL);
    size_t cells = 0;
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_cell *cell = run->cells->pdata[i];
        if (cell->status != SL_SKIPPED || g_strcmp0(cell->reason, reason) != 0)
            continue;
        cells++;
        if (g_hash_table_add(seen, (void *)cell->variant->key) &&
            g_hash_table_size(seen) <= MOST_NAMED)
            g_string_append_printf(names, "%s%s", names->len ? "; " : "", cell->variant->label);
    }
    if (g_hash_table_size(seen) > MOST_NAMED)
        g_string_append_printf(names, "; and %u more", g_hash_table_size(seen) - MOST_NAMED);
    sl_add_sentence(sentences, "The budget left out %zu of %u rows (%s): %s.", cells,
                    run->cells->len, reason, names->str);
}

GPtrArray *sl_left_out(const sl_run *run) {
    GPtrArray *sentences = sl_sentences_new();
    g_autoptr(GPtrArray) noted = sl_run_sentences(run, "left_out");
    for (guint i = 0; i < noted->len; i++)
        sl_add_sentence(sentences, "%s", (const char *)noted->pdata[i]);
    g_autoptr(GHashTable) reasons = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_cell *cell = run->cells->pdata[i];
        if (cell->status == SL_SKIPPED && sl_is_for_lack_of_time(cell->reason) &&
            g_hash_table_add(reasons, cell->reason))
            add_cause(sentences, run, cell->reason);
    }
    return sentences;
}
