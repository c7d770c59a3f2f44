/* What a fleet is asked for. */
#ifndef SL_BENCH_FLEET_REQUEST_H
#define SL_BENCH_FLEET_REQUEST_H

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

#endif
