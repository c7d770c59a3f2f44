/* The one line that says how a text was read. */
#ifndef SL_BENCH_INPUT_NOTE_H
#define SL_BENCH_INPUT_NOTE_H

#include <glib.h>

/* Adds a clause to a note, which may be NULL. */
void sl_note_add(char **note, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
