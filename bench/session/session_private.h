/* What the files that make up a session share. */
#ifndef SL_BENCH_SESSION_SESSION_PRIVATE_H
#define SL_BENCH_SESSION_SESSION_PRIVATE_H

#include "bench/session/live_cells.h"

/* Long enough for the clock, short enough that rivals see the same machine. */
#define SL_SAMPLE_NS 200e3

struct sl_session {
    sl_measure measure;
    sl_run *run;
    struct sl_store *store; /* NULL if nothing is kept */
    guint stored_workloads, stored_cells;
    float t_slow;
    bool quiet;               /* the caller shows progress itself */
    GArray *bindings;         /* of sl_live_cell, by cell id */
    GHashTable *workload_ids; /* by description, and by a quicker fingerprint */
    GHashTable *cells_by_variant, *cells_by_code;
    GHashTable *followers; /* from a cell to a GPtrArray of those with its code */
    double longest_pass;   /* seconds: see sl_session_limit_passes */
    double launch_seconds; /* what a round costs beyond its samples */
};

/* Indexes the cells that a resumed run brings. */
void sl_session_index_cells(sl_session *session);

/* Stores the run's last round, which these cells ran, in one transaction. */
bool sl_session_save_round(sl_session *session, const sl_live_cell *live_cells, size_t count,
                           GError **error);

/* As sl_session_live_cells, with those of one workload together and under one pointer. */
GArray *sl_grouped_live_cells(const sl_session *session, sl_cell *const *cells, size_t count,
                              sl_status status);

/* How many of them, from `from` on, share a workload. */
size_t sl_group_size(const GArray *live_cells, size_t from);

/* In seconds. A search that takes longer is a timeout, and a cell that does is skipped. */
typedef struct {
    double for_a_search, for_a_cell;
    double deadline; /* in sl_seconds(): the worker is stopped then, and nobody is blamed */
} sl_patience;

/* Runs a worker to its end, and takes `task`. If a kernel brings it down, its cell says so. */
sl_launch *sl_session_work(sl_session *session, json_t *task, const sl_live_cell *live_cells,
                           size_t count, sl_patience patience, GError **error);

/* Which of them a reply is about; NULL if it is about none. */
const sl_live_cell *sl_reply_subject(const json_t *reply, const sl_live_cell *live_cells,
                                     size_t count);

#endif
