/* A shard's folder: job.sh, which leaves output, log, status and results.db beside itself. */
#ifndef SL_BENCH_FLEET_SHARD_H
#define SL_BENCH_FLEET_SHARD_H

#include "system/error.h"

#define SL_SHARD_SCRIPT "job.sh"

/* A shard is negative if it finished, but a kernel in it failed. */
typedef enum { SL_SHARD_OK, SL_SHARD_NEGATIVE, SL_SHARD_FAILED, SL_SHARD_PENDING } sl_shard_state;

typedef struct {
    size_t number;     /* from 1; the name of its folder */
    const char *place; /* NULL for the engine's default */
    char *part;        /* for people */
    GStrv words;       /* the command, its flags and its operands; -o goes after the first */
    char *folder;

    bool started;      /* by this process */
    char *engine_says; /* about how it ended, or NULL */
    sl_shard_state state;
    int exit_status; /* -1 if it left none */
    char *machine, *reason;
} sl_shard;

/* Writes its script, and forgets how it last ended. `program` is NULL for this one. */
bool sl_shard_prepare(const sl_shard *shard, const char *program, GError **error);

/* Sets its state, and what goes with that, from its folder. */
void sl_shard_judge(sl_shard *shard);

/* Notes, in each of an array of shards, what its engine said. */
void sl_shards_blame(const GPtrArray *shards, const char *message);

bool sl_shard_has_ended(const sl_shard *shard); /* by its folder, now */
bool sl_shard_is_done(const sl_shard *shard);
char *sl_shard_results(const sl_shard *shard);
void sl_shard_free(sl_shard *shard);

#endif
