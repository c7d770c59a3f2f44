/* The loop in which a cell spends its time, found by sampling the code that was timed. */
#ifndef SL_BENCH_COUNTING_HOT_LOOP_H
#define SL_BENCH_COUNTING_HOT_LOOP_H

#include "bench/session/session.h"

/* For a checked cell: {"source": "sampling", "samples", "object" (a library's name; null for the
 * kernel's own code), and what sl_find_hot_loop gives}, or {"reason"}. */
json_t *sl_session_hot_loop(const sl_session *session, sl_cell *cell);

/* From objdump's `listing` and the sampled `addresses` in it, of `samples` in all:
 * {"is_loop", "share", "instructions": [{"offset", "text", "share"}]}, or NULL if none is listed.
 * It is the shortest loop with a third of the samples, with any short, hot loops that overlap it;
 * or else the code round the hottest instruction. */
json_t *sl_find_hot_loop(const char *listing, const json_t *addresses, double samples);

#endif
