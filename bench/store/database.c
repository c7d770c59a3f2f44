#include "bench/store/database_private.h"
#include "system/disk/output.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define APPLICATION_ID 1397443664 /* "SKLP" */
#define FORMAT_VERSION 2

/* Step N makes format N + 1 of format N, and a new file takes them all. docs/results.md describes
 * the formats. A released step never changes. */
static const char *const migrations[FORMAT_VERSION] = {
    "CREATE TABLE runs (id INTEGER PRIMARY KEY, uuid TEXT NOT NULL UNIQUE, command TEXT NOT NULL,"
    " command_line TEXT NOT NULL, plan TEXT NOT NULL, machine_id TEXT NOT NULL,"
    " machine TEXT NOT NULL, started TEXT NOT NULL, version TEXT NOT NULL,"
    " finished INTEGER NOT NULL);"
    "CREATE TABLE workloads (run INTEGER, id INTEGER, description TEXT NOT NULL,"
    " PRIMARY KEY (run, id));"
    "CREATE TABLE cells (run INTEGER, id INTEGER, workload INTEGER NOT NULL, variant TEXT NOT NULL,"
    " status TEXT NOT NULL, reason TEXT, matches INTEGER, checksum INTEGER, parts INTEGER NOT NULL,"
    " iterations INTEGER NOT NULL, steps INTEGER NOT NULL, same_as INTEGER, counts TEXT NOT NULL,"
    " details TEXT NOT NULL, PRIMARY KEY (run, id));"
    "CREATE TABLE rounds (run INTEGER, id INTEGER, workload INTEGER NOT NULL, latency_ns REAL,"
    " throughput_ns REAL, floor_ns REAL, load_ns REAL, PRIMARY KEY (run, id)) WITHOUT ROWID;"
    "CREATE TABLE samples (run INTEGER, round INTEGER, position INTEGER, cell INTEGER NOT NULL,"
    " step INTEGER NOT NULL, code_offset INTEGER NOT NULL, ns REAL NOT NULL, lost_ns REAL NOT NULL,"
    " PRIMARY KEY (run, round, position)) WITHOUT ROWID;"
    "CREATE TABLE preparations (run INTEGER, round INTEGER, cell INTEGER, ns REAL NOT NULL,"
    " PRIMARY KEY (run, round, cell)) WITHOUT ROWID;"
    "CREATE TABLE notes (run INTEGER, name TEXT, value TEXT NOT NULL, PRIMARY KEY (run, name));"
    "PRAGMA application_id = " G_STRINGIFY(APPLICATION_ID) ";",

    "ALTER TABLE samples ADD COLUMN width REAL; ALTER TABLE samples ADD COLUMN cycle_ns REAL;",
};

static void note_failure(sl_store *store) {
    if (store->failure)
        return;
    const int code = sqlite3_errcode(store->handle);
    const int cause = sqlite3_system_errno(store->handle);
    const bool explains = cause && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN);
    store->failure = g_strdup_printf("%s%s%s", sqlite3_errmsg(store->handle), explains ? ": " : "",
                                     explains ? g_strerror(cause) : "");
}

void sl_store_damaged(sl_store *store, const char *what) {
    if (!store->failure)
        store->failure = g_strdup_printf("the file is damaged (%s)", what);
}

static void execute(sl_store *store, const char *sql) {
    if (!store->failure && sqlite3_exec(store->handle, sql, NULL, NULL, NULL) != SQLITE_OK)
        note_failure(store);
}

static void bind_json(sqlite3_stmt *query, int index, const json_t *value) {
    sqlite3_bind_text(query, index, json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY), -1, free);
}

sqlite3_stmt *sl_store_query(sl_store *store, const char *sql, const char *types, ...) {
    if (store->failure)
        return NULL;
    sqlite3_stmt *query = g_hash_table_lookup(store->statements, sql);
    if (query) {
        sqlite3_reset(query);
    } else if (sqlite3_prepare_v2(store->handle, sql, -1, &query, NULL) == SQLITE_OK) {
        g_hash_table_insert(store->statements, (char *)sql, query);
    } else {
        note_failure(store);
        return NULL;
    }
    va_list arguments;
    va_start(arguments, types);
    for (int i = 1; *types; i++, types++) {
        if (*types == 'i')
            sqlite3_bind_int64(query, i, va_arg(arguments, int64_t));
        else if (*types == 'u')
            sqlite3_bind_int64(query, i, (int64_t)va_arg(arguments, uint32_t));
        else if (*types == 'd')
            sqlite3_bind_double(query, i, va_arg(arguments, double));
        else if (*types == 's')
            sqlite3_bind_text(query, i, va_arg(arguments, const char *), -1, SQLITE_TRANSIENT);
        else
            bind_json(query, i, va_arg(arguments, const json_t *));
    }
    va_end(arguments);
    return query;
}

bool sl_store_next(sl_store *store, sqlite3_stmt *query) {
    if (store->failure)
        return false;
    const int status = sqlite3_step(query);
    if (status != SQLITE_ROW && status != SQLITE_DONE)
        note_failure(store);
    return status == SQLITE_ROW;
}

void sl_store_begin(sl_store *store) {
    execute(store, store->lock >= 0 ? "BEGIN IMMEDIATE" : "BEGIN");
}

bool sl_store_commit(sl_store *store, GError **error) {
    for (sqlite3_stmt *query = NULL; (query = sqlite3_next_stmt(store->handle, query));)
        sqlite3_reset(query);
    execute(store, "COMMIT");
    if (!store->failure)
        return true;
    sqlite3_exec(store->handle, "ROLLBACK", NULL, NULL, NULL);
    /* After a failed write SQLite leaves its journal to the next reader, without which a copy of
     * the file alone is damaged. So be that reader. */
    sqlite3_exec(store->handle, "SELECT 1 FROM sqlite_master", NULL, NULL, NULL);
    if (store->lock < 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot read %s: %s", store->path, store->failure);
    return sl_fail(error, SL_EXIT_BAD_INPUT,
                   "cannot write %s: %s; what it held is safe, and the same command resumes",
                   store->path, store->failure);
}

static uint32_t big_endian_at(const uint8_t *bytes) {
    uint32_t value = 0;
    memcpy(&value, bytes, sizeof value);
    return GUINT32_FROM_BE(value);
}

/* By its header, because SQLite may write to a file merely by opening it. */
static bool check_header(int file, const char *path, GError **error) {
    enum { VERSION_AT = 60, APPLICATION_AT = 68, HEADER_BYTES = 100 };
    static const char magic[] = "SQLite format 3";
    uint8_t header[HEADER_BYTES] = {0};
    struct stat status;
    const bool regular = fstat(file, &status) == 0 && S_ISREG(status.st_mode);
    if (regular && status.st_size == 0)
        return true;
    if (!regular || pread(file, header, sizeof header, 0) != sizeof header ||
        memcmp(header, magic, sizeof magic) != 0 ||
        big_endian_at(header + APPLICATION_AT) != APPLICATION_ID)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is not a skiploop results file", path);
    const uint32_t version = big_endian_at(header + VERSION_AT);
    if (version > FORMAT_VERSION)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s is from a newer skiploop (format %u; this one reads up to %d)", path,
                       version, FORMAT_VERSION);
    return true;
}

/* One byte beyond those that SQLite locks, so that readers are not held up. */
static bool lock_for_writing(int file, const char *path, GError **error) {
    struct flock lock = {
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = 0x50000000, .l_len = 1};
    if (fcntl(file, F_OFD_SETLK, &lock) == 0)
        return true;
    if (errno == EAGAIN || errno == EACCES)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "another skiploop is writing %s; wait for it, or use another file and merge",
                       path);
    return sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot lock %s: %s", path, g_strerror(errno));
}

static void finalize(void *query) {
    sqlite3_finalize(query);
}

/* A writer brings the file up to date. A reader leaves it as it is. */
static bool ensure_schema(sl_store *store, GError **error) {
    sl_store_begin(store);
    sqlite3_stmt *version = sl_store_query(store, "PRAGMA user_version", "");
    store->format = sl_store_next(store, version) ? sqlite3_column_int(version, 0) : 0;
    sqlite3_reset(version);
    const bool outdated = store->lock >= 0 && store->format < FORMAT_VERSION;
    while (store->lock >= 0 && store->format < FORMAT_VERSION)
        execute(store, migrations[store->format++]);
    if (outdated)
        execute(store, "PRAGMA user_version = " G_STRINGIFY(FORMAT_VERSION));
    if (!sl_store_commit(store, error))
        return false;
    return store->format > 0 || sl_fail(error, SL_EXIT_BAD_INPUT,
                                        "%s is empty: it holds no skiploop results", store->path);
}

sl_store *sl_store_open(const char *path, bool for_writing, GError **error) {
    enum { BUSY_MS = 60000 };
    const int file =
        open(path, (for_writing ? O_RDWR | O_CREAT : O_RDONLY) | O_CLOEXEC | O_NONBLOCK, 0666);
    if (file < 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "cannot %s %s: %s", for_writing ? "write" : "read", path,
                g_strerror(errno));
        return NULL;
    }
    g_autoptr(sl_store) store = g_new0(sl_store, 1);
    store->path = g_strdup(path);
    store->lock = file;
    store->statements = g_hash_table_new_full(NULL, NULL, NULL, finalize);
    if (!check_header(file, path, error) ||
        (for_writing && (!sl_check_not_input(path, error) || !lock_for_writing(file, path, error))))
        return NULL;
    if (!for_writing) {
        close(file);
        store->lock = -1;
    }
    /* A reader too may have to roll back what a killed writer left. "./" keeps a name a name. */
    g_autofree char *name = g_strconcat(path[0] == '/' ? "" : "./", path, NULL);
    if (sqlite3_open_v2(name, &store->handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL))
        note_failure(store);
    sqlite3_busy_timeout(store->handle, BUSY_MS);
    execute(store, "PRAGMA trusted_schema = OFF");
    return ensure_schema(store, error) ? g_steal_pointer(&store) : NULL;
}

void sl_store_close(sl_store *store) {
    if (!store)
        return;
    g_hash_table_unref(store->statements);
    sqlite3_close(store->handle);
    if (store->lock >= 0)
        close(store->lock);
    g_free(store->failure);
    g_free(store->path);
    g_free(store);
}
