/* A run in progress: makes cells, measures them in worker processes and stores each round. */
#ifndef SL_BENCH_SESSION_SESSION_H
#define SL_BENCH_SESSION_SESSION_H

#include "bench/results/results.h"
#include "bench/workload/workload.h"
#include "counters/sources.h"
#include "toolchain/catalog/variant.h"

/* As typed; NULL where not given. */
typedef struct {
    sl_counter_request counters;
    char *budget, *rounds, *timeout, *cpu;
} sl_measure_request;

typedef struct {
    double budget;  /* seconds; 0 if not given */
    size_t rounds;  /* 0 if not given */
    double timeout; /* seconds for one search */
    int cpu;
    json_t *counters; /* from sl_counters_choose */
} sl_measure;

/* All but `counters`. */
bool sl_measure_parse(const sl_measure_request *request, sl_measure *measure, GError **error);

typedef struct sl_session sl_session;

/* What a run is of. An unfinished one is resumed if all this and the machine are the same. */
typedef struct {
    const char *const *argv; /* the command line, from the command's name on */
    const char *inputs;      /* any text that changes when the data does; or NULL */
    const GPtrArray *built;  /* of sl_variant: code that must not have changed; or NULL */
} sl_plan;

/* `path` is the results file, or NULL. A resumed run's cells come back with their samples. */
sl_session *sl_session_open_plan(sl_plan plan, const sl_measure_request *request, const char *path,
                                 GError **error);

/* For a plan with no code to check. */
sl_session *sl_session_open(const char *const *argv, const char *inputs,
                            const sl_measure_request *request, const char *path, GError **error);
void sl_session_free(sl_session *session);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_session, sl_session_free)

const sl_measure *sl_session_measure(const sl_session *session);
const sl_run *sl_session_run(const sl_session *session);

/* For a caller that shows its own. */
void sl_session_hide_progress(sl_session *session);

/* The cell of a variant that has been through sl_build. Asking again gives the same cell.
 * Both arguments must stay alive and unchanged for as long as the cell is measured. */
sl_cell *sl_session_cell(sl_session *session, const sl_variant *variant,
                         const sl_workload *workload);

/* Checks the pending cells against the reference, which sets their status and matches.
 * Here and below, a kernel that fails is no error, and cells that are not ok are passed over. */
bool sl_session_check(sl_session *session, sl_cell *const *cells, size_t count, GError **error);

/* Likewise, but those that `deadline` (in sl_seconds()) leaves no time for stay pending. */
bool sl_session_check_until(sl_session *session, sl_cell *const *cells, size_t count,
                            double deadline, GError **error);

/* From now on a check skips a kernel that takes this long over a workload, if that is also far
 * slower than any ordinary search. */
void sl_session_limit_passes(sl_session *session, double seconds);

/* Marks those that are still untimed as skipped for lack of time. */
bool sl_session_give_up(sl_session *session, sl_cell *const *cells, size_t count, GError **error);

/* Checks, then runs one round for each workload among `cells`. */
bool sl_session_round(sl_session *session, sl_cell *const *cells, size_t count, GError **error);

/* About how long that would take, for checked cells. */
double sl_round_seconds(const sl_session *session, sl_cell *const *cells, size_t count);

/* About the least that a round of `count` cells can take, however quick they are. */
double sl_least_round_seconds(size_t count);

/* Runs rounds until every cell has `rounds` of them, or sl_seconds() would pass `deadline`. */
bool sl_session_rounds(sl_session *session, sl_cell *const *cells, size_t count, size_t rounds,
                       double deadline, GError **error);

/* Stores a conclusion under `name`, replacing an earlier one. Takes the reference. */
bool sl_session_note(sl_session *session, const char *name, json_t *note, GError **error);

/* Stores the members of `notes`, which may be NULL, and marks the run finished, in one step. */
bool sl_session_conclude(sl_session *session, json_t *notes, GError **error);

#endif
