/* From a run in memory to rows of the file. */
#include "bench/store/database_private.h"

#include "counters/source.h"

#include <math.h>

void sl_store_put_run(sl_store *store, const sl_run *run) {
    sl_store_do(store, "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)", "sssssjssu",
                run->uuid, run->command, run->command_line, run->plan, sl_run_machine_id(run),
                run->machine, run->started, run->version, (uint32_t)run->finished);
    store->run = sqlite3_last_insert_rowid(store->handle);
}

void sl_store_put_workload(sl_store *store, const sl_run *run, uint32_t workload) {
    sl_store_do(store, "INSERT INTO workloads VALUES (?, ?, ?)", "iuj", store->run, workload,
                ((const sl_workload_info *)run->workloads->pdata[workload])->json);
}

void sl_store_put_cell(sl_store *store, const sl_cell *cell) {
    g_autoptr(json_t) nothing = json_object();
    g_autoptr(json_t) counts = sl_counts_json(cell->counts);
    g_autoptr(json_t) details = json_copy(cell->details);
    if (cell->other_settings->len > 0)
        json_object_set_new(details, SL_OTHER_SETTINGS, sl_setting_list_json(cell->other_settings));
    sl_store_do(store,
                "REPLACE INTO cells VALUES (?1, ?2, ?3, ?4, ?5, ?6, iif(?5 = 'ok', ?7, NULL),"
                " iif(?5 = 'ok', ?8, NULL), ?9, ?10, ?11, ?12, ?13, ?14)",
                "iuujssiiuuudjj", store->run, cell->id, cell->workload_id, cell->variant->json,
                sl_status_name(cell->status), cell->reason, (int64_t)cell->matches,
                (int64_t)cell->checksum, cell->parts, cell->iterations, cell->steps,
                cell->same_as ? (double)cell->same_as->id : (double)NAN,
                cell->same_as ? nothing : counts, cell->same_as ? nothing : details);
}

void sl_store_put_round(sl_store *store, const sl_round *round) {
    sl_store_do(store, "INSERT INTO rounds VALUES (?, ?, ?, ?, ?, ?, ?)", "iuudddd", store->run,
                round->id, round->workload_id, round->latency_ns, round->throughput_ns,
                round->floor_ns, round->load_ns);
}

static double known(double reading) {
    return reading > 0 ? reading : (double)NAN;
}

void sl_store_put_samples(sl_store *store, const sl_cell *cell, size_t from_round) {
    for (size_t i = from_round * cell->steps; i < cell->samples->len; i++) {
        const sl_sample *sample = &g_array_index(cell->samples, sl_sample, i);
        sl_store_do(store, "INSERT INTO samples VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    "iuuuuudddd", store->run, sample->round, sample->position, cell->id,
                    (uint32_t)sample->step, (uint32_t)sample->offset, sample->ns, sample->lost_ns,
                    known(sample->width), known(sample->cycle_ns));
        if (i % cell->steps == 0 && i / cell->steps < cell->preparations->len)
            sl_store_do(store, "INSERT INTO preparations VALUES (?, ?, ?, ?)", "iuud", store->run,
                        sample->round, cell->id,
                        g_array_index(cell->preparations, double, i / cell->steps));
    }
}

void sl_store_put_note(sl_store *store, const char *name, const json_t *note) {
    sl_store_do(store, "REPLACE INTO notes VALUES (?, ?, ?)", "isj", store->run, name, note);
}

void sl_store_put_finished(sl_store *store) {
    sl_store_do(store, "UPDATE runs SET finished = 1 WHERE id = ?", "i", store->run);
}
