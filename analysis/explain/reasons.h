/* The table and the sentences of an explanation. Each says only what a figure shows. */
#ifndef SL_EXPLAIN_REASONS_H
#define SL_EXPLAIN_REASONS_H

#include "analysis/explain/figures.h"
#include "analysis/explain/gap.h"

typedef struct {
    const sl_row *rows[2];
    const sl_row *winner; /* NULL in a tie */
    sl_estimate speedup;  /* of the winner, or else of the first */
    bool has_gap;
    sl_cycle_gap gap;
    GPtrArray *sentences, *notes;
    GArray *figures; /* of sl_compared_figure */
} sl_reasons;

/* For two rows of one workload. `ratio` is the time of the second over that of the first. */
sl_reasons sl_find_reasons(const sl_row *first, const sl_row *second, sl_estimate ratio);
void sl_reasons_clear(sl_reasons *reasons);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_reasons, sl_reasons_clear)

json_t *sl_reasons_json(const sl_reasons *reasons);

#endif
