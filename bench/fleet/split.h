/* Cuts a plan into shards, never between the rivals of one comparison. */
#ifndef SL_BENCH_FLEET_SPLIT_H
#define SL_BENCH_FLEET_SPLIT_H

#include "bench/fleet/request.h"
#include "bench/fleet/shard.h"

/* Of sl_shard, without folders: every part for the first place, then for the next.
 * *digest changes when the shards or, for `run`, their data do. */
GPtrArray *sl_fleet_split(const sl_fleet_request *request, char **digest, GError **error);

#endif
