/* The results file itself: opening it, its schema, and statements that remember a failure. */
#ifndef SL_BENCH_STORE_DATABASE_PRIVATE_H
#define SL_BENCH_STORE_DATABASE_PRIVATE_H

#include "bench/store/writer.h"

#include <sqlite3.h>

struct sl_store {
    sqlite3 *handle;
    char *path;
    int format;
    int lock;               /* the writer's, or -1 */
    GHashTable *statements; /* by their SQL */
    char *failure;          /* the first; later statements do nothing */
    int64_t run;            /* the one being written */
};

/* Binds one argument for each letter of `types`: i int64_t, u uint32_t, d double (NaN is NULL),
 * s text, j JSON. `sql` must outlive the store. */
sqlite3_stmt *sl_store_query(sl_store *store, const char *sql, const char *types, ...);
bool sl_store_next(sl_store *store, sqlite3_stmt *query);
#define sl_store_do(store, ...) ((void)sl_store_next(store, sl_store_query(store, __VA_ARGS__)))

/* Notes that what was read makes no sense. */
void sl_store_damaged(sl_store *store, const char *what);

/* NULL after a failure. */
sl_run *sl_store_load(sl_store *store, int64_t id);

#endif
