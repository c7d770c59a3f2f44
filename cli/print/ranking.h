/* Prints what sl_run_rows gives. */
#ifndef SL_CLI_PRINT_RANKING_H
#define SL_CLI_PRINT_RANKING_H

#include "cli/print/table.h"

/* A table for each workload, then what a reader must know to trust them. */
void sl_print_ranking(const json_t *results);

/* One line on the "workload" of a row, with its "matches" if it has them. */
void sl_print_title(const json_t *row);

/* The counts worth a column, for tables that others lay out. */
typedef struct {
    const json_t *metrics[4]; /* an example of each */
    const char *names[4];
    size_t count;
} sl_count_columns;

sl_count_columns sl_choose_count_columns(const json_t *rows);
void sl_add_count_headings(sl_table *table, const sl_count_columns *columns);
/* `beside` is another row, whose count follows in the same field; or NULL. */
void sl_add_counts(sl_table *table, const sl_count_columns *columns, const json_t *row,
                   const json_t *beside);

/* Says where the counts are from, why some are absent, and whether the run was noisy. */
void sl_print_footnotes(const json_t *results, const json_t *rows, const sl_count_columns *columns);

#endif
