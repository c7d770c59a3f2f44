/* The table of an explanation, and the notes that go with it. */
#ifndef SL_EXPLAIN_FIGURES_H
#define SL_EXPLAIN_FIGURES_H

#include "analysis/results/contest.h"
#include "counters/sources.h"

/* One line of the table. */
typedef struct {
    char *name;
    const char *source;
    sl_count_kind kind;
    double values[2]; /* NaN where absent */
} sl_compared_figure;

/* Of sl_compared_figure. Adds to `notes` what a reader must know of them. */
GArray *sl_compare_figures(const sl_row *const rows[2], GPtrArray *notes);

/* The mean distance that a search moves on; NaN where that is not known. */
double sl_mean_shift(const sl_row *row);

#endif
