/* Lists as people write them. */
#ifndef SL_SYSTEM_LISTS_H
#define SL_SYSTEM_LISTS_H

#include <glib.h>

/* "a", "a and b" or "a, b and c", from an array of text. */
char *sl_list_in_words(const GPtrArray *items);

/* The same with another word, such as "or". */
char *sl_list_joined_by(const GPtrArray *items, const char *conjunction);

#endif
