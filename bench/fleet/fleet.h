/* Runs one plan on several machines, in shards, and merges what returns.
 *
 * A shard is a part of the plan for one place. It has a folder, with a script that any engine can
 * run, and all that is known of it is in that folder; so the same command can always carry on. */
#ifndef SL_BENCH_FLEET_FLEET_H
#define SL_BENCH_FLEET_FLEET_H

#include "bench/fleet/request.h"
#include "bench/fleet/shard.h"

typedef struct {
    char *database;
    GPtrArray *shards; /* of sl_shard */
    sl_exit status;
} sl_fleet_result;

void sl_fleet_result_clear(sl_fleet_result *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_fleet_result, sl_fleet_result_clear)

bool sl_fleet_run(const sl_fleet_request *request, sl_fleet_result *result, GError **error);

#endif
