/* A session's cells: finding a stored one again, and measuring identical code once. */
#include "bench/session/session_private.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* Two texts with the same bytes still get a row each. */
static char *workload_key(const sl_workload_info *workload) {
    return g_strjoin("\n", workload->key, workload->text, NULL);
}

/* Cheaper than describing it, and not fooled by a new workload at a freed one's address. */
static char *fingerprint(const sl_workload *workload) {
    const sl_job *jobs = (const sl_job *)workload->jobs->data;
    const size_t text_bytes = g_bytes_get_size(workload->text);
    uint64_t hash = XXH3_64bits(workload, sizeof *workload);
    hash = XXH3_64bits_withSeed(g_bytes_get_data(workload->patterns, NULL),
                                g_bytes_get_size(workload->patterns), hash);
    hash =
        XXH3_64bits_withSeed(g_bytes_get_data(workload->text, NULL), MIN(text_bytes, 4096), hash);
    hash = XXH3_64bits_withSeed(jobs, MIN(workload->jobs->len, 256) * sizeof *jobs, hash);
    hash = XXH3_64bits_withSeed(workload->spans->data,
                                MIN(workload->spans->len, 256) * sizeof(sl_span), hash);
    return g_strdup_printf("%" PRIx64 " %zu %u %u %s %s", hash, text_bytes, workload->jobs->len,
                           workload->spans->len, workload->name,
                           workload->purpose ? workload->purpose : "");
}

static uint32_t workload_id(sl_session *session, const sl_workload *workload) {
    g_autofree char *quick = fingerprint(workload);
    void *id = NULL;
    if (g_hash_table_lookup_extended(session->workload_ids, quick, NULL, &id))
        return GPOINTER_TO_UINT(id);
    g_autoptr(sl_workload_info) info = sl_workload_info_of(workload);
    g_autofree char *key = workload_key(info);
    if (!g_hash_table_lookup_extended(session->workload_ids, key, NULL, &id)) {
        id = GUINT_TO_POINTER(sl_run_add_workload(session->run, g_steal_pointer(&info)));
        g_hash_table_insert(session->workload_ids, g_steal_pointer(&key), id);
    }
    g_hash_table_insert(session->workload_ids, g_steal_pointer(&quick), id);
    return GPOINTER_TO_UINT(id);
}

/* Code that has changed makes a new cell. */
static char *variant_key(uint32_t workload, const sl_variant_info *variant) {
    return g_strdup_printf("%u %s %s", workload, variant->code_hash ? variant->code_hash : "",
                           variant->key);
}

static char *code_key(const sl_cell *cell) {
    const char *hash = cell->variant->code_hash;
    return hash && *hash ? g_strdup_printf("%u %s", cell->workload_id, hash) : NULL;
}

static void index_cell(sl_session *session, sl_cell *cell) {
    g_hash_table_insert(session->cells_by_variant, variant_key(cell->workload_id, cell->variant),
                        cell);
    g_array_set_size(session->bindings, cell->id + 1);
    if (cell->same_as) {
        if (!g_hash_table_contains(session->followers, cell->same_as))
            g_hash_table_insert(session->followers, (void *)cell->same_as, g_ptr_array_new());
        g_ptr_array_add(g_hash_table_lookup(session->followers, cell->same_as), cell);
        return;
    }
    char *key = code_key(cell);
    if (key)
        g_hash_table_insert(session->cells_by_code, key, cell);
}

void sl_session_index_cells(sl_session *session) {
    const sl_run *run = session->run;
    for (guint i = 0; i < run->workloads->len; i++)
        g_hash_table_insert(session->workload_ids, workload_key(run->workloads->pdata[i]),
                            GUINT_TO_POINTER(i));
    for (guint i = 0; i < run->cells->len; i++)
        index_cell(session, run->cells->pdata[i]);
}

static void start_cell(sl_session *session, sl_cell *cell, const sl_code *code) {
    g_autofree char *key = code_key(cell);
    const sl_cell *leader = key ? g_hash_table_lookup(session->cells_by_code, key) : NULL;
    if (code->state == SL_UNBUILT)
        sl_cell_set_status(cell, SL_SKIPPED, g_strdup(SL_NO_TIME " to build it"));
    else if (code->state != SL_BUILT)
        sl_cell_set_status(cell, SL_SKIPPED, g_strdup(code->reason));
    else if (leader)
        sl_cell_follow(cell, leader);
    index_cell(session, cell);
}

sl_cell *sl_session_cell(sl_session *session, const sl_variant *variant,
                         const sl_workload *workload) {
    const uint32_t id = workload_id(session, workload);
    g_autoptr(sl_variant_info) info = sl_variant_info_of(variant);
    g_autofree char *key = variant_key(id, info);
    sl_cell *cell = g_hash_table_lookup(session->cells_by_variant, key);
    if (!cell) {
        cell = sl_run_add_cell(session->run, id, g_steal_pointer(&info));
        start_cell(session, cell, &variant->code);
    }
    g_array_index(session->bindings, sl_live_cell, cell->id) =
        (sl_live_cell){cell, variant, workload};
    return cell;
}

GArray *sl_session_live_cells(const sl_session *session, sl_cell *const *cells, size_t count,
                              sl_status status) {
    GArray *live_cells = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < count; i++) {
        sl_live_cell live = g_array_index(session->bindings, sl_live_cell, cells[i]->id);
        live.cell = session->run->cells->pdata[sl_cell_measured(cells[i])->id];
        if (live.cell->status == status && g_hash_table_add(seen, live.cell))
            g_array_append_val(live_cells, live);
    }
    return live_cells;
}
