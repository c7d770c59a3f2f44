/* Exact reuse distances of an address trace, and the misses of every size of cache. */
#ifndef SL_COUNTERS_MODEL_LOCALITY_H
#define SL_COUNTERS_MODEL_LOCALITY_H

#include "counters/model/model.h"
#include "system/json.h"

#include <stdbool.h>

/* An access is to one line: a lookup that straddles two is two. Its reuse distance is how many
 * other lines were used since the last access to that line, so it misses in a fully associative
 * LRU cache of that many lines or fewer. A first touch misses in any cache. */
typedef struct sl_locality sl_locality;

sl_locality *sl_locality_new(size_t line_bytes); /* a power of two */
void sl_locality_free(sl_locality *locality);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_locality, sl_locality_free)

/* An observer for sl_model. Takes O(log M) for M distinct lines. */
void sl_locality_observe(void *locality, sl_region region, uintptr_t address, size_t bytes);

/* Takes a region's lines out of every cache: the next access to each is a first touch. */
void sl_locality_evict(sl_locality *locality, sl_region region);

/* While it is paused, accesses fill the caches but count as nothing. */
void sl_locality_pause(sl_locality *locality, bool paused);

/* Lines touched are counted afresh in each piece of work, and summed. */
void sl_locality_next_piece(sl_locality *locality);
uint64_t sl_locality_lines(const sl_locality *locality, sl_region region);

size_t sl_locality_line_bytes(const sl_locality *locality);
size_t sl_locality_distances(const sl_locality *locality); /* every distance is below this */
uint64_t sl_locality_reuses(const sl_locality *locality, sl_region region, size_t distance);
uint64_t sl_locality_first_touches(const sl_locality *locality, sl_region region);
uint64_t sl_locality_accesses(const sl_locality *locality, sl_region region);

const char *sl_region_name(sl_region region); /* "text", "pattern" or "tables" */

/* Summaries by powers of two. BY_REGION(x) stands for {"text": x, "pattern": x, "tables": x}.
 *
 * {"source": "model", "line_bytes", "cache_bytes": [one line, ... at least to 64 MiB],
 *  "miss_ratio": [of all accesses], "misses": BY_REGION([count]), "accesses": BY_REGION(count)} */
json_t *sl_locality_curve(const sl_locality *locality);

/* {"source": "model", "line_bytes", "from": [0, 1, 2, 4, ...: each bin's least distance],
 *  "reuses": BY_REGION([count]), "first_touches": BY_REGION(count),
 *  "median": BY_REGION(distance), "mean": BY_REGION(distance)}
 * Median and mean leave out first touches, and are null without a reuse. */
json_t *sl_locality_reuse(const sl_locality *locality);

#endif
