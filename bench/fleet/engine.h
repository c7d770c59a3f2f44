/* What starts shards and waits for them. */
#ifndef SL_BENCH_FLEET_ENGINE_H
#define SL_BENCH_FLEET_ENGINE_H

#include "bench/fleet/shard.h"

typedef struct {
    const char *program, *package;

    /* Sets `started` in the shards that an earlier command left running. May be NULL. */
    bool (*adopt)(const char *folder, const GPtrArray *shards, GError **error);

    /* Starts each of `batches`, an array of the shards of one place, whose folders are in
     * `folder`. Returns when all of `shards` that are started have ended, well or not. */
    bool (*run)(const char *folder, const GPtrArray *batches, const GPtrArray *shards,
                GError **error);
} sl_engine;

extern const sl_engine sl_slurm, sl_gnu_parallel;

#endif
