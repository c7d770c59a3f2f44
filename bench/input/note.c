#include "bench/input/note.h"

void sl_note_add(char **note, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *clause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *before = *note;
    *note = before ? g_strjoin("; ", before, clause, NULL) : g_strdup(clause);
}
