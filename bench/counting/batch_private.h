/* Runs counting workers: as many as there are cores, or one where the source needs quiet. */
#ifndef SL_BENCH_COUNTING_BATCH_PRIVATE_H
#define SL_BENCH_COUNTING_BATCH_PRIVATE_H

#include "bench/session/live_cells.h"

/* An array with one {"counts", "details"} or {"reason"} for each cell, or null where `deadline`
 * left no time. The first cells are counted first. */
json_t *sl_count_batch(const sl_session *session, const json_t *counters,
                       const sl_live_cell *live_cells, size_t count, double deadline,
                       GError **error);

/* The line size that traces use: the machine's. */
json_int_t sl_count_line_bytes(const sl_session *session);

/* Why a variant can have no model build, or NULL. */
const char *sl_lacks_model(const sl_variant *variant);

#endif
