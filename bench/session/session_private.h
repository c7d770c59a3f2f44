/* What the files that make up a session share. */
#ifndef SL_BENCH_SESSION_SESSION_PRIVATE_H
#define SL_BENCH_SESSION_SESSION_PRIVATE_H

#include "bench/session/live_cells.h"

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
    double launch_seconds; /* what a round costs beyond its samples */
};

/* Indexes the cells that a resumed run brings. */
void sl_session_index_cells(sl_session *session);

/* Stores the run's last round, which these cells ran, in one transaction. */
bool sl_session_save_round(sl_session *session, const sl_live_cell *live_cells, size_t count,
                           GError **error);

#endif
