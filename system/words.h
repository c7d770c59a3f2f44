/* Command lines. GLib has such calls only from 2.70, and 2.68 is the oldest that is supported. */
#ifndef SL_SYSTEM_WORDS_H
#define SL_SYSTEM_WORDS_H

#include <glib.h>

/* Adds `words` up to their first NULL. */
static inline void sl_add_word_list(GStrvBuilder *builder, const char *const *words) {
    for (; *words; words++)
        g_strv_builder_add(builder, *words);
}

#define SL_ADD_WORDS(builder, ...) sl_add_word_list(builder, (const char *[]){__VA_ARGS__, NULL})

#endif
