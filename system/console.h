/* Messages and progress, on standard error. */
#ifndef SL_SYSTEM_CONSOLE_H
#define SL_SYSTEM_CONSOLE_H

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>

/* One line, "skiploop: ...". Control characters in it are escaped. */
void sl_say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Rewrites one line on a terminal; elsewhere prints a line at most every five seconds. */
void sl_progress(const char *format, ...) G_GNUC_PRINTF(1, 2);
void sl_progress_end(void);

/* True on a terminal, unless NO_COLOR is set or TERM is dumb. */
bool sl_wants_colour(FILE *stream);

/* A copy that is safe to print. Bytes that are not UTF-8 become \xNN, and so do those of control
 * characters and of marks that change the direction of text. */
char *sl_printable(const char *text);

/* A copy for a command that the user may paste: quoted, if a shell would not take it as it is. */
char *sl_shell_word(const char *word);

#endif
