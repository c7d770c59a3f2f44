/* One workload of a run with its rivals, ranked: what every table, report and choice is made from.
 */
#ifndef SL_RESULTS_CONTEST_H
#define SL_RESULTS_CONTEST_H

#include "analysis/stats/timing.h"

/* A cell, with what follows from its samples. */
typedef struct {
    const sl_cell *cell;
    const sl_variant_info *variant;
    GArray *times;          /* of sl_round_time */
    GArray *alone, *shared; /* likewise, by the state of the core; empty where that is not known */
    sl_estimate time;       /* NaN if it was not timed */
    sl_estimate speedup;    /* over the baseline; NaN if either was not timed */
    size_t rank;            /* 1, 1, 3, ...; 0 if it was not timed */
    GArray *metrics;        /* of sl_metric: its times, then its counts */

    const json_t *details;
    sl_simulated_setting setting; /* that its counts were simulated under */
    /* Of sl_row: the same cell, times and rank, with the counts of each further setting. They are
     * not among a contest's rows, since one timing is one rival. Their own `others` are NULL. */
    GPtrArray *others;
    size_t setting_number; /* 0; or among those, from 1 */
} sl_row;

typedef struct sl_contest {
    const sl_run *run;
    const sl_workload_info *workload;
    GPtrArray *rows;        /* of sl_row, fastest first; never empty */
    const sl_row *baseline; /* or NULL */
    double load_ns;         /* of loading a byte of its text: the limit of bandwidth; or NaN */
    bool race; /* counts towards winners: no study's experiment, and no tuner's check */

    /* These two are set by a view. */
    const struct sl_contest *screen; /* of a tuner's race: its brief trial of every kernel */
    unsigned namesakes;              /* how many before it would have the same caption */
} sl_contest;

/* `cells` are those of one workload, and at least one. `baseline` may be NULL. A sample of at
 * least `alone_width` had the core to itself; with NaN, rows have no times by state. */
sl_contest *sl_contest_new(const sl_run *run, const GPtrArray *cells,
                           const sl_variant_info *baseline, double alone_width);
void sl_contest_free(sl_contest *contest);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_contest, sl_contest_free)

/* The fastest row, or NULL if none was timed. */
const sl_row *sl_contest_winner(const sl_contest *contest);

/* That variant's row, timed or not; NULL if it has none, or if `variant` is NULL. */
const sl_row *sl_contest_row(const sl_contest *contest, const sl_variant_info *variant);

/* The row itself for 0, then each of its others, then NULL. */
const sl_row *sl_row_at_setting(const sl_row *row, size_t number);

/* False for NULL. */
bool sl_row_timed(const sl_row *row);

/* As shown: a cell that the run never reached is skipped. */
const char *sl_row_status(const sl_row *row);
const char *sl_row_reason(const sl_row *row);

/* Its time over the winner's, paired by round. */
sl_estimate sl_row_loss(const sl_contest *contest, const sl_row *row);

/* GB/s; but ns a call where sl_is_timed_by_call, and else ns a pattern in mode first, where most of
 * the text is never read. */
sl_estimate sl_row_speed(const sl_row *row);
const char *sl_speed_unit(const sl_workload_info *workload);

#endif
