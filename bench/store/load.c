/* From rows of the file to a run in memory. Nothing in the file is trusted. */
#include "bench/store/database_private.h"

#include "counters/source.h"
#include "toolchain/catalog/variant.h"

#include <math.h>

static char *text_at(sqlite3_stmt *row, int column) {
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? g_utf8_make_valid(text, -1) : NULL;
}

static json_t *json_at(sl_store *store, sqlite3_stmt *row, int column, bool is_object) {
    const char *text = (const char *)sqlite3_column_text(row, column);
    json_t *value = text ? json_loads(text, is_object ? 0 : JSON_DECODE_ANY, NULL) : NULL;
    if (value && (!is_object || json_is_object(value)))
        return value;
    json_decref(value);
    sl_store_damaged(store, sqlite3_column_name(row, column));
    return json_object();
}

static double number_at(sqlite3_stmt *row, int column) {
    return sqlite3_column_type(row, column) == SQLITE_NULL ? (double)NAN
                                                           : sqlite3_column_double(row, column);
}

/* A whole number from `least` up to, but not including, `bound`. */
static uint32_t index_at(sl_store *store, sqlite3_stmt *row, int column, int64_t least,
                         int64_t bound) {
    const int64_t value = sqlite3_column_int64(row, column);
    if (value >= least && value < bound)
        return (uint32_t)value;
    sl_store_damaged(store, sqlite3_column_name(row, column));
    return (uint32_t)least;
}

static sl_status status_at(sl_store *store, sqlite3_stmt *row, int column) {
    for (sl_status status = SL_PENDING; status <= SL_TIMEOUT; status++)
        if (g_strcmp0((const char *)sqlite3_column_text(row, column), sl_status_name(status)) == 0)
            return status;
    sl_store_damaged(store, "status");
    return SL_PENDING;
}

/* They are stored among its details. */
static void take_other_settings(sl_store *store, sl_cell *cell) {
    const json_t *others = json_object_get(cell->details, SL_OTHER_SETTINGS);
    bool whole = !others || json_is_array(others);
    for (size_t i = 0; i < json_array_size(others); i++)
        whole &= sl_setting_list_put(cell->other_settings, json_array_get(others, i));
    if (!whole)
        sl_store_damaged(store, SL_OTHER_SETTINGS);
    json_object_del(cell->details, SL_OTHER_SETTINGS);
}

static void load_cell(sl_store *store, sqlite3_stmt *row, sl_run *run) {
    index_at(store, row, 0, run->cells->len, run->cells->len + 1);
    const uint32_t workload = index_at(store, row, 1, 0, run->workloads->len);
    if (store->failure)
        return;
    sl_variant_info *variant = sl_variant_info_from_json(json_at(store, row, 2, true));
    if (!variant) {
        sl_store_damaged(store, "variant");
        return;
    }
    sl_cell *cell = sl_run_add_cell(run, workload, variant);
    sl_cell_set_status(cell, status_at(store, row, 3), text_at(row, 4));
    cell->matches = (uint64_t)sqlite3_column_int64(row, 5);
    cell->checksum = (uint64_t)sqlite3_column_int64(row, 6);
    cell->iterations = index_at(store, row, 8, 1, UINT32_MAX);
    cell->steps = index_at(store, row, 9, 1, SL_ROUND_STEPS + 1);
    cell->parts = index_at(store, row, 7, 1, cell->steps + 1);
    g_autoptr(json_t) counts = json_at(store, row, 11, true);
    g_array_unref(cell->counts);
    cell->counts = sl_counts_from_json(counts);
    json_object_update_new(cell->details, json_at(store, row, 12, true));
    take_other_settings(store, cell);
    cell->pass_ns = sl_json_number_at(cell->details, "pass_ns");
    if (sqlite3_column_type(row, 10) != SQLITE_NULL) {
        const sl_cell *leader = run->cells->pdata[index_at(store, row, 10, 0, cell->id)];
        if (leader->same_as || leader->workload_id != workload)
            sl_store_damaged(store, "same_as");
        if (!store->failure)
            sl_cell_follow(cell, leader);
    }
}

static void load_sample(sl_store *store, sqlite3_stmt *row, sl_run *run) {
    const uint32_t id = index_at(store, row, 0, 0, run->cells->len);
    if (store->failure)
        return;
    sl_cell *cell = run->cells->pdata[id];
    const int64_t step = cell->samples->len % cell->steps;
    const sl_sample sample = {.round = index_at(store, row, 1, 0, UINT32_MAX),
                              .position = index_at(store, row, 2, 0, UINT32_MAX),
                              .step = (uint8_t)index_at(store, row, 3, step, step + 1),
                              .offset = (uint8_t)index_at(store, row, 4, 0, SL_CODE_OFFSETS),
                              .ns = sqlite3_column_double(row, 5),
                              .lost_ns = sqlite3_column_double(row, 6),
                              .width = sqlite3_column_double(row, 7),
                              .cycle_ns = sqlite3_column_double(row, 8)};
    if (!(isfinite(sample.ns) && sample.lost_ns >= 0 && sample.ns > sample.lost_ns))
        sl_store_damaged(store, "a sample's time");
    g_array_append_val(cell->samples, sample);
}

static void load_preparation(sl_store *store, sqlite3_stmt *row, sl_run *run) {
    const uint32_t id = index_at(store, row, 0, 0, run->cells->len);
    const double ns = sqlite3_column_double(row, 1);
    if (!store->failure)
        g_array_append_val(((sl_cell *)run->cells->pdata[id])->preparations, ns);
}

static void load_workload(sl_store *store, sqlite3_stmt *row, sl_run *run) {
    index_at(store, row, 0, run->workloads->len, run->workloads->len + 1);
    sl_workload_info *workload = sl_workload_info_from_json(json_at(store, row, 1, true));
    if (workload)
        sl_run_add_workload(run, workload);
    else
        sl_store_damaged(store, "description");
}

static void load_round(sl_store *store, sqlite3_stmt *row, sl_run *run) {
    const sl_round round = {index_at(store, row, 0, 0, UINT32_MAX),
                            index_at(store, row, 1, 0, run->workloads->len),
                            number_at(row, 2),
                            number_at(row, 3),
                            number_at(row, 4),
                            number_at(row, 5)};
    g_array_append_val(run->rounds, round);
}

static void load_note(sl_store *store, sqlite3_stmt *row, sl_run *run) {
    g_autofree char *name = text_at(row, 0);
    if (!name)
        sl_store_damaged(store, "a note's name");
    json_object_set_new(run->notes, name, json_at(store, row, 1, false));
}

static bool is_list_of(const json_t *list, json_type type) {
    size_t i = 0;
    while (i < json_array_size(list) && json_typeof(json_array_get(list, i)) == type)
        i++;
    return json_is_array(list) && i == json_array_size(list);
}

static void check_notes(sl_store *store, json_t *notes) {
    static const struct {
        const char *name;
        json_type type;
        bool is_list;
    } shapes[] = {{"advice", JSON_STRING, true},   {"untried", JSON_STRING, true},
                  {"left_out", JSON_STRING, true}, {"claims", JSON_OBJECT, true},
                  {"answer", JSON_OBJECT, false},  {"tuning", JSON_OBJECT, false},
                  {"tuned.c", JSON_STRING, false}, {"tuned.h", JSON_STRING, false},
                  {"digests", JSON_OBJECT, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(shapes); i++) {
        const json_t *note = json_object_get(notes, shapes[i].name);
        if (note && !(shapes[i].is_list ? is_list_of(note, shapes[i].type)
                                        : json_typeof(note) == shapes[i].type))
            sl_store_damaged(store, shapes[i].name);
    }
    const char *name = NULL;
    const json_t *stored = NULL;
    json_object_foreach(json_object_get(notes, "digests"), name, stored) {
        g_autofree char *digest = sl_note_digest(json_object_get(notes, name));
        g_autofree char *fault = g_strconcat(name, " is not what was stored", NULL);
        if (g_strcmp0(digest, json_string_value(stored)) != 0)
            sl_store_damaged(store, fault);
    }
}

static void load_head(sl_store *store, sqlite3_stmt *row, sl_run *run) {
    char **const texts[] = {&run->uuid, &run->command, &run->command_line,
                            &run->plan, &run->started, &run->version};
    for (int i = 0; i < (int)G_N_ELEMENTS(texts); i++)
        if (!(*texts[i] = text_at(row, i)))
            sl_store_damaged(store, sqlite3_column_name(row, i));
    run->finished = sqlite3_column_int(row, 6);
    run->machine = json_at(store, row, 7, true);
}

sl_run *sl_store_load(sl_store *store, int64_t id) {
    const struct {
        const char *sql;
        void (*load)(sl_store *store, sqlite3_stmt *row, sl_run *run);
    } tables[] = {
        {"SELECT uuid, command, command_line, plan, started, version, finished, machine"
         " FROM runs WHERE id = ?",
         load_head},
        {"SELECT id, description FROM workloads WHERE run = ? ORDER BY id", load_workload},
        {"SELECT id, workload, variant, status, reason, matches, checksum, parts, iterations,"
         " steps, same_as, counts, details FROM cells WHERE run = ? ORDER BY id",
         load_cell},
        {"SELECT id, workload, latency_ns, throughput_ns, floor_ns, load_ns"
         " FROM rounds WHERE run = ? ORDER BY id",
         load_round},
        {store->format == 1
             ? "SELECT cell, round, position, step, code_offset, ns, lost_ns, 0, 0"
               " FROM samples WHERE run = ? ORDER BY round, position"
             : "SELECT cell, round, position, step, code_offset, ns, lost_ns, width, cycle_ns"
               " FROM samples WHERE run = ? ORDER BY round, position",
         load_sample},
        {"SELECT cell, ns FROM preparations WHERE run = ? ORDER BY round", load_preparation},
        {"SELECT name, value FROM notes WHERE run = ? ORDER BY name", load_note},
    };
    g_autoptr(sl_run) run = sl_run_new();
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        for (sqlite3_stmt *row = sl_store_query(store, tables[i].sql, "i", id);
             sl_store_next(store, row);)
            tables[i].load(store, row, run);
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_cell *cell = run->cells->pdata[i];
        if (cell->samples->len % cell->steps != 0)
            sl_store_damaged(store, "a round lacks samples");
    }
    check_notes(store, run->notes);
    return store->failure ? NULL : g_steal_pointer(&run);
}

sl_run *sl_store_resume(sl_store *store, const char *plan, const json_t *machine) {
    sqlite3_stmt *newest = sl_store_query(store,
                                          "SELECT id, finished FROM runs WHERE plan = ? AND"
                                          " machine_id = ? ORDER BY started DESC, id DESC",
                                          "ss", plan, sl_json_string_at(machine, "id"));
    if (!sl_store_next(store, newest) || sqlite3_column_int(newest, 1))
        return NULL;
    store->run = sqlite3_column_int64(newest, 0);
    return sl_store_load(store, store->run);
}
