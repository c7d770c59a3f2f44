/* Reads results files. A file that is not ours, or is newer, is refused untouched. */
#ifndef SL_BENCH_STORE_STORE_H
#define SL_BENCH_STORE_STORE_H

#include "bench/results/results.h"

/* Of sl_run, owned by the array, oldest first: each machine's newest finished run of each plan,
 * or else its unfinished one. `paths` ends in NULL. */
GPtrArray *sl_store_read(const char *const *paths, GError **error);

/* Copies every run of `inputs` that `output` lacks into it, in one transaction. */
bool sl_store_merge(const char *output, const char *const *inputs, size_t *copied, GError **error);

/* The same, for runs in memory. */
bool sl_store_add(const char *output, const GPtrArray *runs, size_t *copied, GError **error);

#endif
