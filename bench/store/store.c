/* Whole files: which runs a reader takes, and merging. */
#include "bench/store/store.h"

#include "bench/store/database_private.h"

#include <string.h>
#include <unistd.h>

static const char every_run[] = "SELECT id FROM runs ORDER BY id";
static const char current_runs[] =
    "SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY machine_id, plan"
    " ORDER BY finished DESC, started DESC, id DESC) AS place FROM runs) WHERE place = 1";

static void free_run(void *run) {
    sl_run_free(run);
}

static bool read_file(const char *path, const char *selection, GPtrArray *runs, GError **error) {
    g_autoptr(sl_store) store = sl_store_open(path, false, error);
    if (!store)
        return false;
    sl_store_begin(store);
    for (sqlite3_stmt *row = sl_store_query(store, selection, ""); sl_store_next(store, row);) {
        sl_run *run = sl_store_load(store, sqlite3_column_int64(row, 0));
        if (run)
            g_ptr_array_add(runs, run);
    }
    return sl_store_commit(store, error);
}

static int oldest_first(const void *left, const void *right) {
    return strcmp((*(sl_run *const *)left)->started, (*(sl_run *const *)right)->started);
}

static GPtrArray *read_files(const char *const *paths, const char *selection, GError **error) {
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func(free_run);
    for (const char *const *path = paths; *path; path++)
        if (!read_file(*path, selection, runs, error))
            return NULL;
    if (runs->len == 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s holds no results yet", paths[0]);
        return NULL;
    }
    g_ptr_array_sort(runs, oldest_first);
    return g_steal_pointer(&runs);
}

static bool is_superseded(const GPtrArray *runs, guint index) {
    const sl_run *run = runs->pdata[index];
    for (guint i = 0; i < runs->len; i++) {
        const sl_run *other = runs->pdata[i];
        if (strcmp(other->plan, run->plan) == 0 &&
            strcmp(sl_run_machine_id(other), sl_run_machine_id(run)) == 0 &&
            (other->finished == run->finished ? i > index : other->finished))
            return true;
    }
    return false;
}

GPtrArray *sl_store_read(const char *const *paths, GError **error) {
    GPtrArray *runs = read_files(paths, current_runs, error);
    for (guint i = runs ? runs->len : 0; i-- > 0;)
        if (is_superseded(runs, i))
            g_ptr_array_remove_index(runs, i);
    return runs;
}

static void remove_run(sl_store *store, int64_t id) {
    static const char *const removals[] = {
        "DELETE FROM runs WHERE id = ?",     "DELETE FROM workloads WHERE run = ?",
        "DELETE FROM cells WHERE run = ?",   "DELETE FROM rounds WHERE run = ?",
        "DELETE FROM samples WHERE run = ?", "DELETE FROM preparations WHERE run = ?",
        "DELETE FROM notes WHERE run = ?"};
    for (size_t i = 0; i < G_N_ELEMENTS(removals); i++)
        sl_store_do(store, removals[i], "i", id);
}

/* A run that was merged while unfinished gives way to a later state of itself. */
static bool make_room(sl_store *store, const sl_run *run) {
    sqlite3_stmt *held = sl_store_query(
        store,
        "SELECT id, NOT finished AND (? OR (SELECT count(*) FROM rounds WHERE run = runs.id) < ?)"
        " FROM runs WHERE uuid = ?",
        "uus", (uint32_t)run->finished, run->rounds->len, run->uuid);
    if (!sl_store_next(store, held))
        return true;
    if (!sqlite3_column_int(held, 1))
        return false;
    remove_run(store, sqlite3_column_int64(held, 0));
    return true;
}

static void put_whole_run(sl_store *store, const sl_run *run) {
    sl_store_put_run(store, run);
    for (guint i = 0; i < run->workloads->len; i++)
        sl_store_put_workload(store, run, i);
    for (guint i = 0; i < run->rounds->len; i++)
        sl_store_put_round(store, &g_array_index(run->rounds, sl_round, i));
    for (guint i = 0; i < run->cells->len; i++) {
        sl_store_put_cell(store, run->cells->pdata[i]);
        sl_store_put_samples(store, run->cells->pdata[i], 0);
    }
    const char *name = NULL;
    const json_t *note = NULL;
    json_object_foreach(run->notes, name, note) sl_store_put_note(store, name, note);
}

bool sl_store_add(const char *output, const GPtrArray *runs, size_t *copied, GError **error) {
    g_autoptr(sl_store) store = sl_store_open(output, true, error);
    if (!store)
        return false;
    *copied = 0;
    sl_store_begin(store);
    for (guint i = 0; i < runs->len; i++) {
        if (make_room(store, runs->pdata[i])) {
            put_whole_run(store, runs->pdata[i]);
            ++*copied;
        }
    }
    return sl_store_commit(store, error);
}

bool sl_store_merge(const char *output, const char *const *inputs, size_t *copied, GError **error) {
    g_autoptr(GPtrArray) runs = read_files(inputs, every_run, error);
    return runs && sl_store_add(output, runs, copied, error);
}
