/* Runs one plan on several machines, in shards, and merges what returns.
 *
 * A shard is a part of the plan for one place. It has a folder, with a script that any engine can
 * run, and all that is known of it is in that folder; so the same command can always carry on. */
#ifndef SL_BENCH_FLEET_FLEET_H
#define SL_BENCH_FLEET_FLEET_H

#include "bench/fleet/request.h"
#include "system/error.h"
#include "system/json.h"

/* {"output", "shards": [{"shard" (from 1), "place", "part", "folder", "machine", "reason",
 *                        "status": "ok|negative|failed|pending"}]}
 * A shard is "negative" if it finished, but a kernel in it failed. */
json_t *sl_fleet_run(const sl_fleet_request *request, sl_exit *status, GError **error);

#endif
