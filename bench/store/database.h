/* The results file itself: opening it, its schema, and statements that remember a failure. */
#ifndef SL_DATABASE_H
#define SL_DATABASE_H

#include "bench/results.h"

#include <sqlite3.h>

typedef struct sl_store {
    sqlite3 *handle;
    char *path;
    int lock;               /* the writer's, or -1 */
    GHashTable *statements; /* by their SQL */
    char *failure;          /* the first; later statements do nothing */
    int64_t run;            /* the one being written */
} sl_store;

/* For writing, it creates the file if need be and keeps other writers out until it is closed. */
sl_store *sl_store_open(const char *path, bool for_writing, GError **error);
void sl_store_close(sl_store *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_store, sl_store_close)

/* Binds one argument for each letter of `types`: i int64_t, u uint32_t, d double (NaN is NULL),
 * s text, j JSON. `sql` must outlive the store. */
sqlite3_stmt *sl_store_query(sl_store *store, const char *sql, const char *types, ...);
bool sl_store_next(sl_store *store, sqlite3_stmt *query);
#define sl_store_do(store, ...) ((void)sl_store_next(store, sl_store_query(store, __VA_ARGS__)))

/* Commits, or after any failure rolls back and reports it. */
void sl_store_begin(sl_store *store);
bool sl_store_commit(sl_store *store, GError **error);

/* Notes that what was read makes no sense. */
void sl_store_damaged(sl_store *store, const char *what);

/* NULL after a failure. */
sl_run *sl_store_load(sl_store *store, int64_t id);

/* Each adds to, or replaces in, the run being written. sl_store_put_run starts a new one. */
void sl_store_put_run(sl_store *store, const sl_run *run);
void sl_store_put_workload(sl_store *store, const sl_run *run, uint32_t workload);
void sl_store_put_cell(sl_store *store, const sl_cell *cell);
void sl_store_put_round(sl_store *store, const sl_round *round);
void sl_store_put_samples(sl_store *store, const sl_cell *cell, size_t from_round);
void sl_store_put_note(sl_store *store, const char *name, const json_t *note);
void sl_store_put_finished(sl_store *store);

/* The newest run of this plan on this machine, if it is unfinished; it becomes the one written. */
sl_run *sl_store_resume(sl_store *store, const char *plan, const json_t *machine);

#endif
