/* Aligned columns for the terminal. Any text is safe in a field. */
#ifndef SL_CLI_PRINT_TABLE_H
#define SL_CLI_PRINT_TABLE_H

#include "analysis/stats/statistics.h"

typedef struct sl_table sl_table;

/* `align` has an l or an r for each column. The first row is the heading. */
sl_table *sl_table_new(const char *align);

/* Adds the next field; a full row ends by itself. */
void sl_table_add(sl_table *table, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A number to three figures, or "-" for NaN. */
void sl_table_add_number(sl_table *table, double value);

/* "2.41x (2.35-2.47)", or "-". */
void sl_table_add_ratio(sl_table *table, sl_estimate ratio);

/* Ends the row with text that runs on over the remaining columns. */
void sl_table_end_row(sl_table *table, const char *text);

/* Prints it to standard output, and frees it. */
void sl_table_print(sl_table *table);
void sl_table_print_to(sl_table *table, FILE *stream);

/* One line to standard output, made safe like a field. */
void sl_print_line(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Likewise, each text of a list. */
void sl_print_lines(const GPtrArray *lines);

char *sl_format_number(double value);
char *sl_format_ratio(sl_estimate ratio);

#endif
