/* Sorts stored runs into what may be shown together. */
#ifndef SL_ANALYSIS_RESULTS_VIEW_H
#define SL_ANALYSIS_RESULTS_VIEW_H

#include "analysis/results/rows.h"
#include "bench/results/results.h"

/* One workload, with the rivals that were interleaved on it. */
typedef struct sl_contest {
    const sl_run *run;
    const json_t *workload;
    GPtrArray *rows;   /* of ROW, fastest first; never empty */
    char *key;         /* equal for the same work, whatever the run or the machine */
    char *setting;     /* the text, and what is not the default about the search */
    char *condition;   /* the setting with the text's size */
    char *length;      /* "8", or "2-16" */
    bool race;         /* counts towards winners: no study's experiment, and no tuner's check */
    GHashTable *times; /* by row, its sl_round_times once they have been needed */
    /* For a tuner's race, which holds only contenders: its brief trial of every kernel. */
    const struct sl_contest *screen;
} sl_contest;

/* One run, or several that measured different workloads on one model of CPU: a fleet's shards. */
typedef struct {
    const sl_run *first;
    GPtrArray *runs;      /* of sl_run */
    json_t *results;      /* sl_run_rows of each */
    GPtrArray *contests;  /* of sl_contest, by setting, size and length */
    const char *baseline; /* NULL if none ran */
    char *machine;        /* a name that no other machine has */
} sl_view;

/* Of sl_view, oldest first. They borrow from `runs`. */
GPtrArray *sl_views(const GPtrArray *runs, const char *baseline);

/* Whether any of its runs was. */
bool sl_view_is_noisy(const sl_view *view);

/* A member that is text, or else "". */
const char *sl_text_at(const json_t *object, const char *key);
bool sl_text_is(const json_t *object, const char *key, const char *text);

sl_estimate sl_estimate_of(const json_t *figure);
sl_estimate sl_estimate_at(const json_t *object, const char *key);

/* NULL if there is none. */
const json_t *sl_row_labelled(const sl_contest *contest, const char *label);

/* Whether it has a time and a rank. */
bool sl_row_timed(const json_t *row);
sl_estimate sl_row_time(const json_t *row);
const sl_cell *sl_row_cell(const sl_contest *contest, const json_t *row);

/* Time of `row` over time of `rival`, paired by round: see sl_times_ratio. */
sl_estimate sl_row_ratio(const sl_contest *contest, const json_t *row, const json_t *rival,
                         size_t comparisons);

/* The same, over the winner. */
sl_estimate sl_row_loss(const sl_contest *contest, const json_t *row);

/* Its label, with † if the variant has notes and ‡ if it is outside code. */
char *sl_row_name(const json_t *row);
bool sl_row_is_outside(const json_t *row);

/* GB/s; but ns a search in mode first, where most of the text is never read. */
sl_estimate sl_row_speed(const sl_contest *contest, const json_t *row);
const char *sl_speed_unit(const sl_contest *contest);

#endif
