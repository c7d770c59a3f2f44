/* Adds counts to cells. */
#ifndef SL_BENCH_COUNTING_COUNT_H
#define SL_BENCH_COUNTING_COUNT_H

#include "bench/session/session.h"

/* Checks, then adds counts to the cells that lack them, from `counters` (NULL: the session's own).
 * Counts that `deadline` leaves no time for are absent, with that reason. */
bool sl_session_count(sl_session *session, sl_cell *const *cells, size_t count,
                      const json_t *counters, double deadline, GError **error);

/* Likewise for `settings`, an array of what sl_traced_setting gives. The counts go to each cell's
 * other settings, and its own stay as they are. */
bool sl_session_simulate(sl_session *session, sl_cell *const *cells, size_t count,
                         const json_t *settings, double deadline, GError **error);

/* False if the session's source cannot run this built variant, as callgrind cannot AVX-512. */
bool sl_session_can_count(const sl_session *session, const sl_variant *variant);

#endif
