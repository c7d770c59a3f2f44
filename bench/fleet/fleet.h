/* Runs one plan on several machines, in shards, and merges what returns.
 *
 * A shard is a part of the plan for one place. It has a folder, with a script that any engine can
 * run, and all that is known of it is in that folder; so the same command can always carry on. */
#ifndef SL_FLEET_H
#define SL_FLEET_H

#include "system/error.h"
#include "system/json.h"

#define SL_MOST_SHARDS 1000 /* what Slurm allows an array by default */

/* Lists end in NULL. What was not given is NULL or 0. */
typedef struct {
    int slurm, parallel, dry_run;
    char **places;
    char *parts, *only; /* as typed */
    char *program;
    const char *output;

    const char *const *words; /* the plan's command and flags, without -o */
    const char *const *operands;
    const char *const *pieces; /* operands that each make a part, and together do what those do */
} sl_fleet_request;

/* {"output", "shards": [{"shard" (from 1), "place", "part", "folder", "machine", "reason",
 *                        "status": "ok|negative|failed|pending"}]}
 * A shard is "negative" if it finished, but a kernel in it failed. */
json_t *sl_fleet_run(const sl_fleet_request *request, sl_exit *status, GError **error);

#endif
