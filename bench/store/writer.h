/* Writes a run to a results file as it is measured. */
#ifndef SL_BENCH_STORE_WRITER_H
#define SL_BENCH_STORE_WRITER_H

#include "bench/results/results.h"

typedef struct sl_store sl_store;

/* For writing, it creates the file if need be and keeps other writers out until it is closed. */
sl_store *sl_store_open(const char *path, bool for_writing, GError **error);
void sl_store_close(sl_store *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_store, sl_store_close)

/* Commits, or after any failure rolls back and reports it. */
void sl_store_begin(sl_store *store);
bool sl_store_commit(sl_store *store, GError **error);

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
