/* Random texts with matches at known places: @depth:OFFSET[:BYTES] and @density:GAP[:BYTES]. */
#ifndef SL_BENCH_WORKLOAD_PLANT_H
#define SL_BENCH_WORKLOAD_PLANT_H

#include "bench/workload/build.h"

typedef struct {
    const char *name;
    bool dense; /* one match in every `distance` bytes; else just one, at that offset */
    uint64_t distance;
    uint64_t bytes;
    const GPtrArray *patterns; /* NULL for random ones */
    size_t length, count;      /* of the patterns */
} sl_planting;

bool sl_is_planted(const char *name);

/* Sets all but the patterns. */
bool sl_planting_parse(const char *name, sl_planting *planting, GError **error);

/* The longest pattern that fits. */
size_t sl_planting_room(const sl_planting *planting);

/* Each job has a text of its own, with no matches but the planted ones. */
sl_workload *sl_workload_planted(const sl_planting *planting, const sl_conditions *conditions,
                                 GError **error);

#endif
