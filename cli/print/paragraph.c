#include "cli/print/paragraph.h"

#include "cli/print/table.h"

enum { LINE_WIDTH = 80 };

void sl_print_wrapped(const char *label, int indent, const char *text) {
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    for (char **word = words; *word; label = "") {
        g_autoptr(GString) line = g_string_new(*word++);
        while (*word &&
               indent + g_utf8_strlen(line->str, -1) + g_utf8_strlen(*word, -1) < LINE_WIDTH)
            g_string_append_printf(line, " %s", *word++);
        sl_print_line("%-*s%s", indent, label, line->str);
    }
}
