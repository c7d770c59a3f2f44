/* What the files that make up a session share. */
#ifndef SL_SESSION_PRIVATE_H
#define SL_SESSION_PRIVATE_H

#include "bench/launch.h"
#include "bench/session.h"

struct sl_session {
    sl_measure measure;
    sl_run *run;
    struct sl_store *store; /* NULL if nothing is kept */
    guint stored_workloads, stored_cells;
    float t_slow;
    bool quiet;               /* the caller shows progress itself */
    GArray *bindings;         /* of sl_entrant, by cell id */
    GHashTable *workload_ids; /* by description, and by a quicker fingerprint */
    GHashTable *cells_by_variant, *cells_by_code;
    GHashTable *followers; /* from a cell to a GPtrArray of those with its code */
    double launch_seconds; /* what a round costs beyond its samples */
};

/* Indexes the cells that a resumed run brings. */
void sl_session_index_cells(sl_session *session);

/* Of sl_entrant: the cells among `cells` that have `status`, in that order, with one standing for
 * all that have the same code. Those share one `counts` and one `details` object. */
GArray *sl_session_entrants(const sl_session *session, sl_cell *const *cells, size_t count,
                            sl_status status);

/* Stores these entrants' cells as they are now, in one transaction. */
bool sl_session_save(sl_session *session, const sl_entrant *entrants, size_t count, GError **error);

/* Stores the run's last round, which these entrants ran, in one transaction. */
bool sl_session_save_round(sl_session *session, const sl_entrant *entrants, size_t count,
                           GError **error);

#endif
