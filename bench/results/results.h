/* What a run measured: the same in memory whether it is live or was read from a file. */
#ifndef SL_BENCH_RESULTS_RESULTS_H
#define SL_BENCH_RESULTS_RESULTS_H

#include "bench/results/settings.h"
#include "bench/results/variant_info.h"
#include "bench/results/workload_info.h"

typedef enum { SL_PENDING, SL_OK, SL_SKIPPED, SL_WRONG, SL_CRASHED, SL_TIMEOUT } sl_status;

const char *sl_status_name(sl_status status);

/* A round is one fresh process, in which the rivals take turns for up to this many steps. */
#define SL_ROUND_STEPS 16

/* A cell's jobs are cut into `parts`, so that a sample is short; the one at `step` times part
 * `step % parts`, `iterations` times over. The parts of a round add up to the whole workload. */
typedef struct {
    uint32_t round;    /* numbered through the run: cells that share it were interleaved */
    uint32_t position; /* order within the round, over all rivals */
    uint8_t step;
    uint8_t offset; /* which code offset */
    double ns;      /* wall time of all the iterations, without the timer's own cost */
    double lost_ns; /* how much of that it was ready to run, and another process had the CPU */
    /* From a probe of the core on each side of it; 0 in results of format 1. */
    double width;    /* the lesser of the two: see counters/machine/width.h */
    double cycle_ns; /* their mean */
} sl_sample;

typedef struct sl_cell {
    uint32_t id;          /* its index in the run */
    uint32_t workload_id; /* its workload's index in the run */
    sl_variant_info *variant;
    const sl_workload_info *workload;
    sl_status status;
    char *reason;
    uint64_t matches;
    uint64_t checksum; /* of a pass's results, which every round must reproduce */
    double pass_ns;    /* roughly, from its check: one pass over all the sets; NaN before that */
    uint32_t parts, iterations, steps;
    GArray *samples;           /* of sl_sample, by round and step */
    GArray *preparations;      /* of double: prepare_ns in each round, if it has that phase */
    GArray *counts;            /* of sl_metric: every metric but time_ns and prepare_ns */
    json_t *details;           /* by name, what is no single number, such as a miss-ratio curve */
    GPtrArray *other_settings; /* of sl_setting_counts: simulated, beyond the one of `counts` */
    /* The cell of this workload with the same machine code, whose samples stand for both. */
    const struct sl_cell *same_as;
} sl_cell;

/* Fixed loops timed in every round, which show when the machine itself changed. */
typedef struct {
    uint32_t id, workload_id;
    double latency_ns;    /* one of a chain of dependent adds: about a cycle */
    double throughput_ns; /* one step of a loop that fills the core */
    double floor_ns;      /* a search by an empty kernel */
    double load_ns;       /* loading one byte of this workload's text: the bandwidth limit */
} sl_round;

typedef struct {
    char *uuid;
    char *command;      /* "run", "tune" or "study" */
    char *command_line; /* quoted for a shell */
    char *plan;         /* a hash of what was asked */
    char *started;      /* ISO 8601, UTC */
    char *version;
    bool finished;
    json_t *machine;
    GPtrArray *workloads; /* of sl_workload_info */
    GPtrArray *cells;     /* of sl_cell */
    GArray *rounds;       /* of sl_round */
    json_t *notes;        /* by name, what the command concluded: choices, claims, ... */
} sl_run;

/* Empty; tests and the store fill them. */
sl_run *sl_run_new(void);
uint32_t sl_run_add_workload(sl_run *run, sl_workload_info *workload); /* takes it */
sl_cell *sl_run_add_cell(sl_run *run, uint32_t workload_id,
                         sl_variant_info *variant); /* likewise */

void sl_run_free(sl_run *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_run, sl_run_free)

/* The hash of what does not change about its machine, and that machine's CPU; "" if not known. */
const char *sl_run_machine_id(const sl_run *run);
const char *sl_run_cpu(const sl_run *run);

/* How every reason begins for which a budget left something out. */
#define SL_NO_TIME "there was no time left"
bool sl_is_for_lack_of_time(const char *reason);

/* Of a note that is text, for the note "digests", by which readers know that it is whole. */
char *sl_note_digest(const json_t *note);

/* The cell that holds this one's measurements: itself, or its same_as. */
const sl_cell *sl_cell_measured(const sl_cell *cell);

/* Makes `cell` share the outcome, counts and details of `leader`, which has the same code. */
void sl_cell_follow(sl_cell *cell, const sl_cell *leader);

/* Takes `reason`. */
void sl_cell_set_status(sl_cell *cell, sl_status status, char *reason);

size_t sl_cell_rounds(const sl_cell *cell);

/* Whether it is ok, and has run a round. */
bool sl_cell_is_timed(const sl_cell *cell);

/* A count's value, or NaN if it is absent. */
double sl_cell_count(const sl_cell *cell, const char *metric);

/* Its counts under one of its other settings, given as that setting's counters; or NULL. */
const sl_setting_counts *sl_cell_setting(const sl_cell *cell, const json_t *counters);

/* Whether any kernel was wrong, crashed or timed out: exit status 1. */
bool sl_run_has_failures(const sl_run *run);

/* One flag sets it for all of a run's workloads. */
bool sl_run_ignores_case(const sl_run *run);

#endif
