/* The counts that are worth a column in the terminal, and the footnotes that go with them. */
#ifndef SL_PRINT_COUNT_COLUMNS_H
#define SL_PRINT_COUNT_COLUMNS_H

#include "analysis/results/ranking.h"
#include "cli/print/table.h"

typedef struct {
    const sl_metric *examples[4]; /* one of each metric */
    size_t count;
} sl_count_columns;

/* `rows` holds sl_row. */
sl_count_columns sl_choose_count_columns(const GPtrArray *rows);

void sl_add_count_headings(sl_table *table, const sl_count_columns *columns);

/* `beside` is another row, whose count follows in the same field. Either may be NULL. */
void sl_add_counts(sl_table *table, const sl_count_columns *columns, const sl_row *row,
                   const sl_row *beside);

/* Says where the counts are from, why some are absent, and what is noted of their variants. */
void sl_print_count_footnotes(const GPtrArray *rows, const sl_count_columns *columns);

#endif
