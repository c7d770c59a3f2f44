/* Prose for the terminal. */
#ifndef SL_PRINT_PARAGRAPH_H
#define SL_PRINT_PARAGRAPH_H

/* Breaks `text` into lines that start at column `indent`. The first has `label` before it. */
void sl_print_wrapped(const char *label, int indent, const char *text);

#endif
