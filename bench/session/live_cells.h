/* A session's cells with their variants and workloads, for code that runs workers on them. */
#ifndef SL_BENCH_SESSION_LIVE_CELLS_H
#define SL_BENCH_SESSION_LIVE_CELLS_H

#include "bench/launch/launch.h"
#include "bench/session/session.h"

/* Of sl_live_cell: the cells among `cells` that have `status`, in that order, with one standing for
 * all that have the same code. Those share one `counts` and one `details` object. */
GArray *sl_session_live_cells(const sl_session *session, sl_cell *const *cells, size_t count,
                              sl_status status);

/* Stores these cells as they are now, in one transaction. */
bool sl_session_save(sl_session *session, const sl_live_cell *live_cells, size_t count,
                     GError **error);

/* The calibrated hint, for sl_launch_start. */
float sl_session_t_slow(const sl_session *session);

#endif
