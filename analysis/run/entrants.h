/* Which variants race on the replay of which function. */
#ifndef SL_ANALYSIS_RUN_ENTRANTS_H
#define SL_ANALYSIS_RUN_ENTRANTS_H

#include "bench/workload/workload.h"
#include "toolchain/catalog/variant.h"

/* Adds the C library's call for each function that the workloads replay. A file of several
 * functions gets the one that fits each, unless the user chose. Returns, for sl_enters, the
 * variants that are there only for some functions; NULL after an error. */
GHashTable *sl_add_replay_entrants(GPtrArray *variants, const GPtrArray *workloads, GError **error);

/* Adds libskiploop, which has a search of its own for each of the functions. */
bool sl_add_preloaded_library(GPtrArray *variants, GError **error);

/* `entrants` may be NULL. */
bool sl_enters(GHashTable *entrants, const sl_variant *variant, const sl_workload *workload);

#endif
